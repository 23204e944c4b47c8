"""What amounts are counted in: lengths of time, currencies, or anything else by its name."""

import re
from functools import lru_cache
from typing import NamedTuple

from forewarn.intake.parse.days import unaccented

TIME, COUNT = "<time>", "<count>"

_SECONDS = {
    0.001: "ms msec msecs millis millisecond milliseconds",
    1: "s sec secs second seconds sek sekunden seconde secondes seg segundos secondi m:ss mm:ss h:mm:ss hh:mm:ss",
    60: "m mn min mins minute minutes minuten minutos minuti",
    3600: "h hr hrs hour hours std stunden heure heures horas ore h:mm hh:mm",
    86_400: "d day days",
}
_CURRENCIES = {
    "GBP": "£ gbp pound pounds sterling",
    "EUR": "€ eur euro euros",
    "USD": "us$ usd",
    "$": "$ dollar dollars",
    "kr": "kr",
    "PLN": "zł pln",
    "INR": "₹ inr",
    "RUB": "₽ rub",
    "TRY": "₺",
    "UAH": "₴ uah",
    "ILS": "₪ ils",
    "¥": "¥",
    "CHF": "chf",
    "CZK": "kc czk",
}
# A sign that several currencies share fits each of them.
_SHARED = {"$": "USD CAD AUD NZD SGD HKD MXN", "kr": "SEK NOK DKK ISK", "¥": "JPY CNY"}
_COUNTS = (
    "count counts number call calls text texts message messages sms email emails meeting meetings contact contacts"
)


class Unit(NamedTuple):
    measure: str  # TIME, COUNT, a currency, or a word that is not known
    size: float = 1  # in seconds, or in the currency
    known: bool = True

    @property
    def money(self) -> bool:
        return self.known and self.measure not in (TIME, COUNT)

    def fits(self, other: "Unit") -> bool:
        one, two = sorted((self.measure, other.measure), key=len)
        return one == two or two in _SHARED.get(one, "").split()


_NAMED = (
    {name: Unit(TIME, size) for size, names in _SECONDS.items() for name in names.split()}
    | {name: Unit(code) for code, names in _CURRENCIES.items() for name in names.split()}
    | dict.fromkeys(_COUNTS.split(), Unit(COUNT))
    | {"p": Unit("GBP", 0.01), "pence": Unit("GBP", 0.01)}
)


@lru_cache(maxsize=1024)
def unit_named(text: str) -> Unit:
    """A number may come first: '6s' is a unit of six seconds, and '0.85 GBP' a currency that is worth that much."""
    if multiple := re.fullmatch(r"([0-9]*\.?[0-9]+) ?([^\d\s.].*)", text.strip()):
        unit = unit_named(multiple[2])
        return unit._replace(size=unit.size * float(multiple[1])) if float(multiple[1]) else Unit(text, known=False)
    word = unaccented(text).strip(" .").removeprefix("in ")
    if word in _NAMED:
        return _NAMED[word]
    return Unit(word.upper()) if len(word) == 3 and word.upper() in _currency_codes() else Unit(word, known=False)


@lru_cache(maxsize=1)
def _currency_codes() -> set[str]:
    from babel.numbers import list_currencies

    return list_currencies()
