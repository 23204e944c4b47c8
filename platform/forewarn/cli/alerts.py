"""`alerts`."""

import click

from forewarn.cli.output import format_option, printable, show


@click.group(invoke_without_command=True)
@click.option(
    "--status", type=click.Choice(["open", "confirmed", "dismissed", "all"]), default="open", show_default=True
)
@click.option("--suspect", help="Only those that name this suspect.")
@click.option("--assignee", metavar="USER", help="Only those that are assigned to this user.")
@click.option("--limit", type=click.IntRange(min=1), default=50, show_default=True)
@format_option
@click.pass_context
def alerts(
    context: click.Context, status: str, suspect: str | None, assignee: str | None, limit: int, form: str
) -> None:
    """List the alerts, latest first, or assign or decide on one."""
    if context.invoked_subcommand is not None:
        return
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.decisions import alerts

    desk = Desk.local()
    found = alerts.page(desk, None if status == "all" else status, suspect, limit=limit, assignee=assignee)
    table = alerts.table(desk, found)
    if form == "table":
        table = table.select(
            "slice",
            "id",
            "rule",
            "subject",
            "members",
            "status",
            pl.col("undermined").is_not_null(),
            "review_overdue",
            "assignee",
        )
    show(table, form)


@alerts.command("show")
@click.argument("alert")
def show_one(alert: str) -> None:
    """Show an alert with the evidence as it stood."""
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.decisions import alerts

    found = alerts.get(Desk.local(), alert)
    episode = "is still running" if found.ended is None else f"ended with slice {found.ended}"
    lines = [
        f"{found.id} ({found.subject})" if found.subject else found.id,
        found.summary,
        f"The rule '{found.rule}' raised it in slice {found.slice}, under model version {found.version}. It {episode}.",
        found.returns and f"New evidence has brought it back after {found.returns} was dismissed.",
        found.undermined,
        f"It was {found.status} by {found.by}: {found.reason}" if found.by else "It is open.",
        found.assignee and f"It is assigned to {found.assignee}.",
    ]
    for line in filter(None, lines):
        click.echo(printable(line))
    evidence = found.evidence
    threats = [{"suspect": suspect, "threat": threat} for suspect, threat in evidence["threats"].items()]
    for rows in ([evidence["scores"]], threats, evidence["ties"], evidence["observations"]):
        if any(rows):
            click.echo()
            show(pl.DataFrame(rows, infer_schema_length=None))


@alerts.command()
@click.argument("alert")
@click.argument("user", required=False)
@click.option("--nobody", is_flag=True, help="Take it from whoever has it.")
@click.option("--note", default="", help="What is done, and what is left to do.")
def assign(alert: str, user: str | None, nobody: bool, note: str) -> None:
    """Hand an alert to an analyst. `notes list alert ID` shows its history."""
    from forewarn.casework.access import Desk
    from forewarn.casework.handover.assignment import assign

    if bool(user) == nobody:
        raise click.UsageError("Give either a user or --nobody.")
    click.echo(f"{alert} is assigned to {assign(Desk.local(), alert, user, note).assignee or 'nobody'}.")


def _decision(name: str, status: str, summary: str) -> None:
    @alerts.command(name, help=summary)
    @click.argument("alert")
    @click.option("--reason", required=True)
    def decide(alert: str, reason: str) -> None:
        from forewarn.casework.access import Desk
        from forewarn.casework.decisions import alerts

        alerts.decide(Desk.local(), alert, status, reason)
        click.echo(f"{alert} is {status}.")


_decision("confirm", "confirmed", "Say that an alert deserves action.")
_decision("dismiss", "dismissed", "Say that it does not. It returns only on new evidence.")

COMMANDS = [alerts]
