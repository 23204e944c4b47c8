"""Bytes to text: a marked or provable encoding is taken, and a doubtful one is asked for."""

import codecs
import io
import re
from collections.abc import Callable
from pathlib import Path
from typing import IO

from forewarn.errors import InputError
from forewarn.intake.read import limits

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# On a few names, a statistical guess is often wrong, so the user chooses.
_CODE_PAGES = (
    "Save the file as UTF-8, or give --encoding: cp1250 (Central European), cp1251 (Cyrillic), cp1252 (Western), "
    "cp1254 (Turkish), cp1256 (Arabic), gbk (Chinese), cp932 (Japanese), cp949 (Korean) and so on"
)
_BLOCK = 2**20
_WESTERN_WORD = re.compile(r"[A-Za-zÀ-ÖØ-öø-ÿŒœŠšŽžŸ]+")
_WESTERN_SIGN = re.compile(r"(?<![^\W\d])[£€°§©®«»µ](?![^\W\d])|[\u00a0\u2013\u2014\u2018\u2019“”…]")


def read_text(path: Path) -> str:
    """A small text file, such as the model file, however it was saved."""
    try:
        with path.open("rb") as file:
            return decode(file.read(limits.MODEL_BYTES + 1), str(path))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def decode(data: bytes, name: str) -> str:
    if len(data) > limits.MODEL_BYTES:
        raise InputError(f"{name} is larger than the limit of {limits.in_words(limits.MODEL_BYTES)}.")
    stream = io.BytesIO(data)
    encoding = find_encoding(stream, name, None, lambda note: None, mend="Save it as UTF-8")
    return io.TextIOWrapper(stream, encoding).read().replace("\u00a0", " ")  # as pasted from a web page


def find_encoding(
    stream: IO[bytes],
    name: str,
    given: str | None,
    note: Callable[[str], None],
    mend: str = _CODE_PAGES,
) -> str:
    """The encoding in which the whole stream decodes. Leaves the stream at its start."""
    head = stream.read(4096)
    marked = next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None)
    encoding = marked or given or _unmarked_utf16(head) or "utf-8"
    try:
        "".encode(encoding)
    except LookupError:
        raise InputError(f"'{encoding}' is no encoding. Try utf-8, utf-16 or cp1252.") from None
    line = _first_undecodable_line(stream, encoding)
    if line is None:
        return encoding
    sample = _lines_beyond_ascii(stream)
    if b"\0\0\0" in head and not marked:
        raise InputError(f"{name} is not a table. Use CSV, TSV, xlsx, xls, ods, JSON Lines or Parquet.")
    if marked or given or _mostly_utf8(sample):
        raise InputError(
            f"{name}, line {line}: a character is not in the file's encoding, {encoding}. "
            "Retype it, or export the file again."
        )
    if not _is_western(sample) or _first_undecodable_line(stream, "cp1252"):
        raise InputError(f"{name}, line {line}: the text is not UTF-8, and does not show its encoding. {mend}.")
    note("not UTF-8, so read as Western Windows text (cp1252). If names look wrong, give --encoding")
    return "cp1252"


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _first_undecodable_line(stream: IO[bytes], encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    stream.seek(0)
    try:
        while block := stream.read(_BLOCK):
            line += decoder.decode(block).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].count(b"\n")
    except UnicodeError:
        return line
    finally:
        stream.seek(0)
    return None


def _lines_beyond_ascii(stream: IO[bytes]) -> bytes:
    sample = b""
    while len(sample) < 2**16 and (block := stream.read(_BLOCK)):
        sample += b"".join(line for line in block.splitlines(keepends=True) if not line.isascii())
    stream.seek(0)
    return sample


def _mostly_utf8(sample: bytes) -> bool:
    """True of UTF-8 with a few stray bytes, which a code page would garble."""
    text = sample.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return sum(not character.isascii() for character in text) - broken >= broken


def _is_western(sample: bytes) -> bool:
    """True where cp1252 gives only Latin words with some accents, and signs that stand outside words."""
    text = _WESTERN_SIGN.sub(" ", sample.decode("cp1252", "replace"))
    words = _WESTERN_WORD.findall(text)
    plausible = all(len(word) == 1 or re.search("[A-Za-z]", word) for word in words)
    return plausible and _WESTERN_WORD.sub("", text).isascii()
