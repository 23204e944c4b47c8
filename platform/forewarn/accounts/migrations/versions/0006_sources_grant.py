"""Sources' names become a grant. Accounts that could see them keep them."""

from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.execute("UPDATE users SET roles = roles || ' sources' WHERE roles NOT IN ('', 'administrator')")
