"""When each user last looked at the news."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "looks",
        sa.Column("name", sa.String, primary_key=True),
        sa.Column("door", sa.String, primary_key=True),
        sa.Column("looked", sa.BigInteger, nullable=False),
        sa.Column("since_at", sa.BigInteger),
        sa.Column("since_slice", sa.Integer, nullable=False),
        sa.Column("shown_at", sa.BigInteger),
        sa.Column("shown_slice", sa.Integer, nullable=False),
    )
