"""The SQL tables as they are today. A change here needs a new file in migrations/versions."""

from datetime import UTC, datetime, timedelta

import sqlalchemy as sa

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class Moment(sa.TypeDecorator[datetime]):
    """A time as epoch microseconds, which every database gives back exactly."""

    impl = sa.BigInteger
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> int | None:
        return None if value is None else (value - EPOCH) // timedelta(microseconds=1)

    def process_result_value(self, value: int | None, dialect: sa.Dialect) -> datetime | None:
        try:
            return None if value is None else EPOCH + timedelta(microseconds=value)
        except (TypeError, OverflowError):  # Only tampering stores this. `audit verify` must get to say so.
            return EPOCH


metadata = sa.MetaData()

users = sa.Table(
    "users",
    metadata,
    sa.Column("name", sa.String, primary_key=True),
    sa.Column("password_hash", sa.String, nullable=False),
    sa.Column("roles", sa.String, nullable=False),
    sa.Column("active", sa.Boolean, nullable=False),
    sa.Column("created", Moment, nullable=False),
    sa.Column("operations", sa.String, nullable=False, server_default=""),  # joined by ";", or "*" for all
    # Who this is at a sign-in provider. Such an account has no password.
    sa.Column("issuer", sa.String),
    sa.Column("subject", sa.String),
    sa.Column("factor_key", sa.String),  # encrypted
    sa.Column("factor_step", sa.BigInteger),  # of the last code accepted; null until the second factor is on
    sa.Index("ix_users_identity", "issuer", "subject", unique=True),
)

# The last hour's failed logins, and those under way.
failures = sa.Table(
    "failures",
    metadata,
    sa.Column("counter", sa.String, primary_key=True),
    sa.Column("attempt", sa.String, primary_key=True),
    sa.Column("at", Moment, nullable=False),
)

# API tokens and browser sessions.
tokens = sa.Table(
    "tokens",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    sa.Column("digest", sa.String, nullable=False, unique=True),
    sa.Column("owner", sa.String, sa.ForeignKey("users.name"), nullable=False),
    sa.Column("door", sa.String, nullable=False),
    sa.Column("label", sa.String, nullable=False),
    sa.Column("created", Moment, nullable=False),
    sa.Column("expires", Moment, nullable=False),
    sa.Column("revoked", sa.Boolean, nullable=False),
)

# Each user's place in the news: what their last look began after, and how far it reached.
looks = sa.Table(
    "looks",
    metadata,
    sa.Column("name", sa.String, primary_key=True),
    sa.Column("door", sa.String, primary_key=True),
    sa.Column("looked", Moment, nullable=False),
    sa.Column("since_at", Moment),
    sa.Column("since_slice", sa.Integer, nullable=False),
    sa.Column("shown_at", Moment),
    sa.Column("shown_slice", sa.Integer, nullable=False),
)

saved_queries = sa.Table(
    "saved_queries",
    metadata,
    sa.Column("owner", sa.String, primary_key=True),
    sa.Column("name", sa.String, primary_key=True),
    sa.Column("text", sa.Text, nullable=False),
    sa.Column("shared", sa.Boolean, nullable=False),
)

entries = sa.Table(
    "audit_entries",
    metadata,
    sa.Column("number", sa.BigInteger, primary_key=True, autoincrement=False),
    sa.Column("at", Moment, nullable=False),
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

# The suspects of an entry, as packed pseudonyms. Entries about the same people share a row.
subject_sets = sa.Table(
    "audit_subjects",
    metadata,
    sa.Column("digest", sa.String, primary_key=True),
    sa.Column("pseudonyms", sa.LargeBinary, nullable=False),
)

# An outside party's pseudonym, and their identifier: a nonce, then AES-256-GCM's ciphertext.
outside_parties = sa.Table(
    "outside_parties",
    metadata,
    sa.Column("party", sa.String, primary_key=True),
    sa.Column("sealed", sa.LargeBinary, nullable=False),
)
