"""Publishes a slice, in one transaction, once every shard and cell is done."""

from forewarn.engine.shard import Work
from forewarn.errors import ServiceError
from forewarn.graph.client import Transaction


def publish(work: Work) -> None:
    def write(tx: Transaction) -> None:
        if pieces := tx.row("slice/unfinished", slice=work.target)["pieces"]:
            raise ServiceError(f"Slice {work.target} is not whole: {pieces} pieces are undone. Run the update again.")
        tx.run("slice/retire_cells", slice=work.target)
        tx.run("slice/publish_cells", slice=work.target)
        tx.run("slice/publish", slice=work.target)

    work.lease.write(write)
