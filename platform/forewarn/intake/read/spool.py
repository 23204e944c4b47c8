"""Frames set down in order and read back one at a time, so that memory does not grow with the file."""

import io
import tempfile
import weakref
from collections.abc import Iterator

import polars as pl

from forewarn.errors import ServiceError

_IN_MEMORY_BYTES = 8 * 2**20


def no_room(error: OSError) -> ServiceError:
    return ServiceError(f"Cannot write in {tempfile.gettempdir()}: {error.strerror}. Make room, or set TMPDIR.")


class Spool:
    def __init__(self) -> None:
        # The file has no name, so even a killed process leaves no personal data behind.
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._places: dict[int, list[tuple[int, int]]] = {}
        self.rows = 0

    def add(self, frame: pl.DataFrame, part: int = 0) -> None:
        if frame.is_empty():
            return
        packed = io.BytesIO()
        frame.write_ipc(packed, compression="lz4", compat_level=pl.CompatLevel.oldest())
        try:
            start = self._file.seek(0, io.SEEK_END)
            size = self._file.write(packed.getbuffer())
            self._file.flush()
        except OSError as error:
            raise no_room(error) from error
        self._places.setdefault(part, []).append((start, size))
        self.rows += frame.height

    @property
    def parts(self) -> list[int]:
        return sorted(self._places)

    def part(self, part: int) -> Iterator[pl.DataFrame]:
        for start, size in self._places[part]:
            self._file.seek(start)
            yield pl.read_ipc(self._file.read(size))

    def __iter__(self) -> Iterator[pl.DataFrame]:
        for part in self.parts:
            yield from self.part(part)
