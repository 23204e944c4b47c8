"""What the graph says of itself: its format, its model, and the last published slice."""

from dataclasses import dataclass
from functools import lru_cache

from forewarn.errors import InputError, NotFoundError, ServiceError
from forewarn.graph.client import Reader
from forewarn.graph.migrations import current_format, refuse_newer
from forewarn.model.spec import Model, parse_model

_parse = lru_cache(maxsize=8)(parse_model)


@dataclass(frozen=True)
class Store:
    format: int
    slice: int  # the last one published
    settled: int  # the last one whose suspects' assessments await no replay
    horizon: int  # retention has folded every slice up to this one into opening priors
    version: int | None  # of the current model
    published_version: int | None
    schedule_delay: int | None  # seconds; None while the schedule is off
    reslice: bool  # the calendar has changed, and observations still carry the old one's slices
    text: str | None

    @property
    def model_file(self) -> str:
        if self.text is None:
            raise InputError("No model is set. Import a case folder, or run `forewarn model set FILE`.")
        return self.text

    @property
    def model(self) -> Model:
        return _parse(self.model_file)


def read_store(reader: Reader) -> Store:
    rows = reader.rows("store/read")
    stored = rows[0]["format"] if rows else 0
    refuse_newer(stored)
    if stored < current_format():
        raise ServiceError(f"The graph is in format {stored}, and needs migrating. Run `forewarn up`.")
    return Store(**rows[0])


def model_text(reader: Reader, version: int) -> str:
    for row in reader.rows("store/model_text", version=version):
        return str(row["text"])
    raise NotFoundError(f"There is no model version {version}. `forewarn model versions` lists them.")


def model_version(reader: Reader, version: int) -> Model:
    return _parse(model_text(reader, version))


def published_model(reader: Reader, store: Store) -> Model:
    """The model that gave the published scores, which is not the current one between `model set` and an update."""
    if store.slice and store.published_version and store.published_version != store.version:
        return model_version(reader, store.published_version)
    return store.model
