"""How large an input may be. docs/analyst/files.md states the same numbers."""

from forewarn.errors import InputError

FILE_BYTES = 2 * 2**30
UNPACKED_BYTES = 4 * 2**30
PACKING_RATIO = 200  # real tables shrink 5 to 30 times
WORKBOOK_BYTES = 512 * 2**20
ARRAY_BYTES = 64 * 2**20  # of JSON that is one array, and so is read whole
MODEL_BYTES = 2**20
ROW_CHARACTERS = 2**20
FIELD_CHARACTERS = 10_000
COLUMNS = 1_000
OPENING_ROWS = 50  # the header is among these
FOOTER_LINES = 1_000  # that are searched for a zone, a unit or a subject
PARTIES = 500  # of one event
PAIRS = 2_000_000  # that the events of one batch of rows may make

_SMALL_BYTES = 64 * 2**20


def in_words(size: int) -> str:
    return f"{size // 2**30} GB" if size >= 2**30 else f"{size // 2**20} MB"


def check_unpacked(name: str, packed: int, unpacked: int, limit: int = UNPACKED_BYTES) -> None:
    if unpacked > limit:
        raise InputError(f"{name} unpacks to more than the limit of {in_words(limit)}. Split it.")
    if unpacked > max(_SMALL_BYTES, packed * PACKING_RATIO):
        raise InputError(
            f"{name} unpacks to more than the limit of {PACKING_RATIO} times its size. "
            "If it is sound, unpack it or save it as CSV first."
        )
