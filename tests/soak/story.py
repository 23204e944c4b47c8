"""What the soak does to the case, and what the reference then expects of it."""

import copy
import tomllib
from dataclasses import dataclass, field

from tests.cases import KEYS, random_case, write_case
from tests.operations.scene import rows_of
from tests.soak import clerk

FIRST, LAST = 10, 30  # the published slice passes two checkpoints on its way
STREAMS = ("contacts", "activities")
BATCH = 4


def people_in(row):
    named = {row[column] for column in ("a", "b", "suspect", "other") if row.get(column)}
    return named | set(row.get("members", "").split(";")) - {""}


@dataclass
class Facts:
    """What has been acknowledged."""

    imports: dict = field(default_factory=dict)  # a file's path to its kind and rows
    retracted: set = field(default_factory=set)  # observations' ids
    restricted: set = field(default_factory=set)


class Story:
    def __init__(self, folder, seed, rng):
        self.folder, self.rng = folder, rng
        self.case = random_case(folder / "whole", seed, LAST)
        self.model = tomllib.loads((self.case.folder / "model.toml").read_text())
        self.base = {file.stem: rows_of(file) for file in sorted(self.case.folder.glob("*.csv"))}
        self.held_back, self.facts, self.slice = {}, Facts(), FIRST
        for kind in STREAMS:
            rows = [row | {"id": f"{kind}-{number}"} for number, row in enumerate(self.base[kind])]
            rng.shuffle(rows)
            self.base[kind], self.held_back[kind] = rows[::2], rows[1::2]
        self.opening = write_case(folder / "opening", self.model, FIRST, **self.base)
        self._written = 0

    def advance(self):
        """The next round's change, which the facts then hold, and the call that publishes it."""
        self.facts = copy.deepcopy(self.facts)
        choices = [self._import] * 4 + [self._retract] * 2 + [self._restrict] * 2 + [self._undo]
        while not (change := self.rng.choice(choices)()):
            pass
        self.slice = min(self.slice + self.rng.choice([0, 1]), LAST)
        update = self.rng.choice([clerk.update, clerk.update, clerk.request_update])
        return change, (update, self.case.end_of(self.slice).isoformat())

    def _open(self, rows):
        return [row for row in rows if not people_in(row) & self.facts.restricted]

    def _import(self):
        kind = self.rng.choice(STREAMS)
        if not (rows := self._open(self.held_back[kind])[:BATCH]):
            return None
        self.held_back[kind] = [row for row in self.held_back[kind] if row not in rows]
        file = write_case(self._new_folder(), self.model, LAST, **{kind: rows}).folder / f"{kind}.csv"
        file = file.rename(file.with_stem(f"{kind}-{self._written}"))
        self.facts.imports[file] = kind, rows
        return self.rng.choice([clerk.import_file, clerk.upload]), file

    def _undo(self):
        files = [file for file, (_, rows) in self.facts.imports.items() if self._open(rows) == rows]
        if not files:
            return None
        kind, rows = self.facts.imports.pop(file := self.rng.choice(files))
        self.held_back[kind] += [row for row in rows if row["id"] not in self.facts.retracted]
        return clerk.undo, file.name

    def _retract(self):
        row = self.rng.choice(self._open(self._stored(self.rng.choice(STREAMS))))
        self.facts.retracted ^= {row["id"]}
        return clerk.retract, min(people_in(row)), row["id"], row["id"] in self.facts.retracted

    def _restrict(self):
        people = self.facts.restricted or {row["id"] for row in self.base["suspects"]}
        self.facts.restricted ^= {person := self.rng.choice(sorted(people))}
        return clerk.restrict, person, person in self.facts.restricted

    def _stored(self, kind):
        return self.base[kind] + [row for own, rows in self.facts.imports.values() if own == kind for row in rows]

    def _new_folder(self):
        self._written += 1
        return self.folder / str(self._written)

    def expected(self):
        """The reference's rows, by table, for a case that holds just what has been acknowledged."""
        files = {kind: self._open(self._stored(kind)) for kind in self.base}
        files["suspects"] = [row for row in self.base["suspects"] if row["id"] not in self.facts.restricted]
        for kind in STREAMS:
            files[kind] = [row for row in files[kind] if row["id"] not in self.facts.retracted]
        reference = write_case(self._new_folder(), self.model, self.slice, **files).reference()
        return {table: getattr(reference, table) for table in KEYS if table != "forecasts"}
