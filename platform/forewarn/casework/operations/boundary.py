"""Keeps a change of facts to the people whom its maker sees."""

from collections.abc import Iterable

import polars as pl

from forewarn import operations
from forewarn.casework.access import Desk
from forewarn.casework.operations.crossings import whom_to_ask
from forewarn.errors import InputError
from forewarn.graph.store import read_store
from forewarn.intake.check.rules import overlaps
from forewarn.intake.check.sheets import Checked
from forewarn.intake.parse.people import Directory
from forewarn.ledger import versions
from forewarn.model.cells.tracking import short_id

_TRIED = {
    "id": "{by} tried to enrol this suspect in another operation.",
    "identifier": "{by} tried to give an id or an identifier of this suspect to someone in another operation.",
}


def divide(desk: Desk, directory: Directory) -> tuple[Directory, Directory]:
    """Those whom the desk may name, and the others. To a file's checks, the others do not exist."""
    hidden = list(desk.records.hidden_among(directory.suspects["id"].to_list()))
    own, others = directory, Directory()
    for kind, column in (("suspects", "id"), ("identifiers", "suspect")):
        rows, is_hidden = getattr(directory, kind), pl.col(column).is_in(hidden)
        own, others = own.having(kind, rows.filter(~is_hidden)), others.having(kind, rows.filter(is_hidden))
    return own, others


def refuse_held(desk: Desk, results: Iterable[Checked], others: Directory) -> None:
    """Refuses an id or an identifier that another operation holds. That side gets an alert, this one whom to ask."""
    for checked in results:
        field = {"suspects": "id", "identifiers": "identifier"}.get(checked.kind)
        if field is None or (held := _held(checked.frame(), field, others)).is_empty():
            continue
        desk.concerning(held["holder"], shown=False)
        _tell_holders(desk, held["holder"].unique().to_list(), _TRIED[field].format(by=desk.actor.name))
        value, holder = held.row(0)
        more = f", and {count - 1:,} more of these" if (count := held["value"].n_unique()) > 1 else ""
        raise InputError(
            f"Another operation already holds the {field} '{value}'{more}. Nothing was stored, and that operation "
            f"has been told that you tried. {whom_to_ask(desk, [holder])}"
        )


def refuse_hidden_cells(desk: Desk, cells: Iterable[str]) -> None:
    for cell in desk.records.row("sight/hidden_cells", ids=list(set(cells)))["ids"]:
        raise InputError(f"The name '{cell}' cannot be used for this cell. Choose another.")


def with_operations(desk: Desk, checked: Checked) -> pl.DataFrame:
    """The spells of a sheet, such that nobody leaves an operation by oversight.

    A sheet without the column keeps what is stored. One with it cannot drop an operation that the desk does not hold.
    """
    spells, sheet = checked.frame(), checked.sheet
    stored = versions.in_force(desk.graph, "suspects", spells["id"].unique().to_list()).sort("opened")
    latest = stored.group_by("id").agg(latest=pl.col("operations").drop_nulls().last())
    rows = spells.join(latest, "id", how="left", maintain_order="left")
    if not sheet.layout.has("operations"):
        same = stored.select("id", "opened", kept="operations", known=True)
        rows = rows.join(same, ["id", "opened"], how="left", maintain_order="left")
        settled = rows.select(pl.when("known").then("kept").otherwise("latest")).to_series()
    elif desk.graph.whole_case:
        settled = rows["operations"]
    else:
        pairs = rows.select("operations", "latest").iter_rows()
        settled = pl.Series([_with_others(desk, given or "", before or "") for given, before in pairs], dtype=pl.String)
    return spells.with_columns(operations=settled)


def _with_others(desk: Desk, given: str, before: str) -> str | None:
    others = [name for name in operations.parse([before]) if not desk.actor.has_operation(name)]
    names = operations.parse([*others, given])
    if len(names) > len(others) and not any(map(desk.actor.has_operation, names)):
        raise InputError(f"You do not hold '{given}', and would lose sight of them. Name an operation of yours too.")
    return operations.joined(names)


def _held(rows: pl.DataFrame, field: str, others: Directory) -> pl.DataFrame:
    """Columns `value` and `holder`. A number that has passed from one person to another is no clash."""
    by_id = others.suspects.select(value="id", holder="id").filter(pl.col("value").is_in(rows[field].implode()))
    if field == "id":
        used = others.identifiers.filter(pl.col("identifier").is_in(rows["id"].implode()))
    else:
        used = overlaps(others.identifiers, rows, "identifier", "from", "to")
    return pl.concat([by_id, used.select(value="identifier", holder="suspect")]).sort("value", "holder")


def _tell_holders(desk: Desk, holders: list[str], tried: str) -> None:
    store = read_store(desk.graph)
    common = {
        **dict.fromkeys(("rule", "watch", "kind"), "overlap"),
        **dict.fromkeys(("slice", "ended"), store.slice),
        "summary": f"{tried} Nothing was stored. Ask {desk.actor.name}.",
        "version": store.version,
    }
    alerts = [
        common | {"id": short_id("a", store.slice, [tried, one]), "subject": one, "members": [one]} for one in holders
    ]
    desk.graph.run("alerts/add", alerts=alerts)
