"""Accounts of a sign-in provider, second factors, and the count of failed logins."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    for name in ("issuer", "subject", "factor_key"):
        op.add_column("users", sa.Column(name, sa.String))
    op.add_column("users", sa.Column("factor_step", sa.BigInteger))
    op.create_index("ix_users_identity", "users", ["issuer", "subject"], unique=True)
    op.create_table(
        "failures",
        sa.Column("counter", sa.String, primary_key=True),
        sa.Column("attempt", sa.String, primary_key=True),
        sa.Column("at", sa.BigInteger, nullable=False),
    )
