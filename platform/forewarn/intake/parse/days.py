"""A day as people write it, with the month as a number or by its name in a European language."""

import re
import unicodedata
from datetime import date, timedelta
from functools import cache, lru_cache

ORDERS = ("day-first", "month-first", "year-first")

_LANGUAGES = "en fr de de_AT es it pt nl sv da nb fi pl cs sk sl ro hu el tr ru uk bg ca"
_FILLERS = {"st", "nd", "rd", "th", "er", "o", "of", "the", "de", "del", "d", "den", "le", "r", "\u0433", "\u0440"}


def unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


@cache
def _names(calendar_part: str) -> dict[str, set[int]]:
    """Every name of the `months` or the `days` of the week, with the numbers that it has in some language."""
    from babel import Locale

    names: dict[str, set[int]] = {}
    for language in _LANGUAGES.split():
        for widths in getattr(Locale.parse(language), calendar_part).values():
            for number, name in (*widths["wide"].items(), *widths["abbreviated"].items()):
                names.setdefault(re.findall(r"\w+", unaccented(name))[-1], set()).add(number)
    return names


@lru_cache(maxsize=1024)
def _numbers(calendar_part: str, word: str) -> set[int]:
    names = _names(calendar_part)
    return names.get(word) or {n for name in names if len(word) > 2 and name.startswith(word) for n in names[name]}


@lru_cache(maxsize=2**16)
def read_day(text: str, order: str | None) -> date | None:
    """`order` settles a date that is all in numbers, unless it opens with a year of four digits."""
    text = unaccented(text)
    if re.search(r"[^\w\s.,/'-]", text):
        return None
    numbers = re.findall(r"[0-9]+", text)
    words = [word for word in re.findall(r"[^\W\d]+", text) if word not in _FILLERS]
    if len(numbers) == 2 and words and len(months := _numbers("months", words.pop())) == 1:
        year_first = len(numbers[0]) == 4 or order == "year-first"
        (year, day), month = numbers if year_first else numbers[::-1], str(min(months))
    elif len(numbers) != 3:
        return None
    elif len(numbers[0]) == 4 or order == "year-first":
        year, month, day = numbers
    elif order:
        day, month, year = numbers if order == "day-first" else (numbers[1], numbers[0], numbers[2])
    else:
        return None
    if len(words) > 1 or (words and not _numbers("days", words[0])):
        return None
    try:
        century = {2: 1900 if int(year) > 68 else 2000, 4: 0}[len(year)]
        return date(century + int(year), int(month), int(day))
    except (KeyError, ValueError, OverflowError):
        return None


def year_may_be_first(texts: set[str], order: str, today: date) -> bool:
    """Whether dates such as 26/01/15 lie closer together, or else closer to today, with the year first."""
    rivals, usuals = ([day for text in texts if (day := read_day(text, way))] for way in ("year-first", order))
    if not rivals or len(rivals) < len(usuals) or (max(rivals) - today).days > 1:
        return False

    def spread(days: list[date]) -> tuple[timedelta, timedelta]:
        return max(days) - min(days), abs(today - max(days))

    return not usuals or spread(rivals) < spread(usuals)
