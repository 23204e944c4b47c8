"""Users, tokens, saved queries and the audit trail."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "users",
        sa.Column("name", sa.String, primary_key=True),
        sa.Column("password_hash", sa.String, nullable=False),
        sa.Column("roles", sa.String, nullable=False),
        sa.Column("active", sa.Boolean, nullable=False),
        sa.Column("created", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "tokens",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("digest", sa.String, nullable=False, unique=True),
        sa.Column("owner", sa.String, sa.ForeignKey("users.name"), nullable=False),
        sa.Column("door", sa.String, nullable=False),
        sa.Column("label", sa.String, nullable=False),
        sa.Column("created", sa.BigInteger, nullable=False),
        sa.Column("expires", sa.BigInteger, nullable=False),
        sa.Column("revoked", sa.Boolean, nullable=False),
    )
    op.create_table(
        "saved_queries",
        sa.Column("owner", sa.String, primary_key=True),
        sa.Column("name", sa.String, primary_key=True),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("shared", sa.Boolean, nullable=False),
    )
    op.create_table(
        "audit_entries",
        sa.Column("number", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("at", sa.BigInteger, nullable=False),
        sa.Column("actor", sa.String, nullable=False),
        sa.Column("door", sa.String, nullable=False),
        sa.Column("action", sa.String, nullable=False),
        sa.Column("use_case", sa.String, nullable=False),
        sa.Column("outcome", sa.String, nullable=False),
        sa.Column("subjects", sa.String, nullable=False, index=True),
        sa.Column("link", sa.String, nullable=False),
        sa.Column("note", sa.Text, nullable=False),
        sa.Column("note_seal", sa.String, nullable=False),
    )
    op.create_table(
        "audit_subjects",
        sa.Column("digest", sa.String, primary_key=True),
        sa.Column("pseudonyms", sa.LargeBinary, nullable=False),
    )
