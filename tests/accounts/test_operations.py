import sqlalchemy as sa
from alembic import command, config

from forewarn.accounts import store
from forewarn.accounts import users as accounts
from forewarn.casework.access import Role
from forewarn.casework.admin import logins, users

PASSWORD = "correct horse battery"


def test_a_change_of_operations_holds_from_the_next_request_and_is_in_the_trail(owner):
    users.add_user(owner, "ann", PASSWORD, ["analyst"], ["Alder; birch ", "ALDER"])
    session = logins.log_in(owner.settings, "ann", PASSWORD)

    def held():
        return logins.identify(owner.settings, session, "web").actor.operations

    assert held() == {"Alder", "birch"}
    users.set_operations(owner, "ann", ["Cedar"])
    assert held() == {"Cedar"}
    assert list(owner.trail.read())[-1].note == "name: ann; operations: ['Cedar']; before: Alder, birch"
    users.set_operations(owner, "ann", ["Cedar", "*"])
    assert held() is None


def test_free_form_cypher_takes_all_operations(owner):
    assert users.add_user(owner, "vera", PASSWORD, ["viewer"]).operations == set()
    assert users.add_user(owner, "ann", PASSWORD, ["viewer", "cypher"]).at("web").holds(Role.CYPHER)
    assert not users.set_operations(owner, "ann", ["Alder"]).at("web").holds(Role.CYPHER)
    assert not users.add_user(owner, "bob", PASSWORD, ["viewer", "cypher"], ["Alder"]).at("web").holds(Role.CYPHER)


def test_an_account_from_before_operations_has_them_all(tmp_path):
    old = store.SqlStore(sa.URL.create("sqlite", database=str(tmp_path / store.FILE)))
    with old.writing() as sql:
        options = config.Config(attributes={"connection": sql})
        options.set_main_option("script_location", "forewarn.accounts:migrations")
        command.upgrade(options, "0001")
        sql.exec_driver_sql("INSERT INTO users VALUES ('ann', 'x', 'viewer', 1, 0)")
    old.migrate()
    assert accounts.get(old, "ann").operations is None
