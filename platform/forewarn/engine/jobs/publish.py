"""Publishes a slice with its alerts, in one transaction, once every shard and cell is done."""

from forewarn.engine.jobs import alerts, dismissals
from forewarn.engine.work import Work
from forewarn.errors import ServiceError
from forewarn.graph.client import Transaction


def publish(work: Work) -> None:
    write_alerts = alerts.review(work)

    def write(tx: Transaction) -> None:
        if pieces := tx.row("run/unfinished", slice=work.target)["pieces"]:
            raise ServiceError(f"Slice {work.target} is not whole: {pieces} pieces are undone. Run the update again.")
        tx.run("cell_scores/retire", slice=work.target)
        tx.run("cell_scores/publish", slice=work.target)
        dismissals.mark_candidates(tx, work.store.model, work.target)
        write_alerts(tx)
        tx.run("run/publish", slice=work.target)

    work.lease.write(write)
