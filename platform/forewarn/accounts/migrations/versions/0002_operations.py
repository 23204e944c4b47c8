"""A user's operations. Accounts from before there were any go on seeing everyone."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("users", sa.Column("operations", sa.String, nullable=False, server_default=""))
    op.execute("UPDATE users SET operations = '*'")
