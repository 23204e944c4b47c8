"""Who holds the grant to see sources' names."""

import pytest
import sqlalchemy as sa
from alembic import command, config

from forewarn.accounts import store, users
from forewarn.accounts.roles import Role
from forewarn.errors import InputError


def test_accounts_of_the_first_release_keep_the_names_and_new_ones_need_the_grant(tmp_path):
    old = store.SqlStore(sa.URL.create("sqlite", database=str(tmp_path / "old.sqlite")))
    with old.writing() as sql:
        options = config.Config(attributes={"connection": sql})
        options.set_main_option("script_location", "forewarn.accounts:migrations")
        command.upgrade(options, "0001")
        for role in ("viewer", "auditor", "administrator"):
            sql.exec_driver_sql("INSERT INTO users VALUES (?, 'hash', ?, 1, 0)", (role, role))
    old.migrate()
    for name, roles in {"new": [], "granted": ["sources"], "coder": ["cypher"]}.items():
        users.add(old, name, "a long password", ["supervisor", *roles], ["*"])
    holders = {user.name for user in users.everyone(old) if user.at("web").holds(Role.SOURCES)}
    assert holders == {"viewer", "auditor", "granted", "coder"}
    with pytest.raises(InputError, match="adds to a role"):
        users.add(old, "alone", "a long password", ["sources"])
