"""The references that stand for sources' names, and how a query is made to give them.

Each `x.source` in a query is wrapped in two marks, and what comes back between marks is replaced. So it holds whatever
the query calls the value or builds from it, and nothing that is computed from the answer can hold a name.
"""

import base64
import hmac
import re
from functools import cache
from typing import Any

_REFERENCE = re.compile(r"S-[A-Z2-7]{8}", re.IGNORECASE)
# Unicode reserves these for a program's own use.
_OPEN, _CLOSE = "\ufdd0", "\ufdd1"
_MARKED = re.compile(f"{_OPEN}(.*?)(?:{_CLOSE}|$)", re.DOTALL)  # a query may have cut the text short
_READS_A_SOURCE = re.compile(r"\b\w+\.source\b")


class References:
    def __init__(self, key: str) -> None:
        self._key = hmac.digest(key.encode(), b"source", "sha256")

    def of(self, source: str) -> str:
        """The same for every spelling that the model takes for one source. Without the key it cannot be guessed."""
        return source.upper() if is_reference(source) else f"S-{self.code(source.lower())}"

    def code(self, text: str) -> str:
        return base64.b32encode(hmac.digest(self._key, text.encode(errors="replace"), "sha256")[:5]).decode()

    def unmarked(self, value: Any) -> Any:
        """Part of the answer to a `marking` query, with references in place of the marked names."""
        match value:
            case str() if _OPEN in value:
                return _MARKED.sub(lambda found: self.of(found[1]), value)
            case list():
                return [self.unmarked(item) for item in value]
            case dict():
                return {key: self.unmarked(item) for key, item in value.items()}
        return value


def is_reference(text: str) -> bool:
    return bool(_REFERENCE.fullmatch(text))


@cache
def marking(query: str) -> str:
    return _READS_A_SOURCE.sub(lambda found: f"('{_OPEN}' + {found[0]} + '{_CLOSE}')", query)
