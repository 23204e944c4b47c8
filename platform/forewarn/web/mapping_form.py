"""The import page's form, to and from the options of a reading."""

import re
from collections.abc import Mapping

from forewarn.casework.facts.imports import Options

AUTOMATIC = "auto"  # in place of a column: whichever the file shows. A blank means none
LEFT_OUT = "-"  # in place of a word's meaning

# The options that hold one value, each with its label on the page.
READING = {
    "time_format": "Time format",
    "zone": "Time zone",
    "origin": "Origin",
    "unit": "Unit of the amounts",
    "decimal": "Decimal mark",
    "region": "Country of numbers",
    "separator": "Separator",
    "encoding": "Encoding",
    "sheet": "Sheet",
}
_SINGLE = ("kind", "unlisted", *READING)
_FLAGS = {f"--{name.replace('_', '-')}": label for name, label in READING.items()}
_FLAGS |= {"--map": "Columns", "--set": "Columns", "--value": "Words", "--kind": "It holds", "--unlisted": "Unlisted"}
_FLAG = re.compile(f"(?:{'|'.join(_FLAGS)})\\b")


def chosen(values: Mapping[str, str]) -> dict[str, str]:
    """The form's own fields, which travel in the address so that a refused import can be mended and tried again."""
    names = [name for name in values if name in _SINGLE or name.startswith(("map.", "set.", "value."))]
    return {name: values[name].strip() for name in names}


def options_of(fields: Mapping[str, str]) -> Options:
    def under(prefix: str) -> dict[str, str]:
        return {name.removeprefix(prefix): value for name, value in fields.items() if name.startswith(prefix)}

    fixed = {name: value for name, value in under("set.").items() if value}
    return Options(
        map={name: column for name, column in under("map.").items() if column != AUTOMATIC and name not in fixed},
        set=fixed,
        value={word: "" if name == LEFT_OUT else name for word, name in under("value.").items() if name},
        **{name: fields.get(name) or None for name in _SINGLE},
    )


def fields_of(options: Options) -> dict[str, str]:
    fields = {name: value for name, value in options.given().items() if name in _SINGLE}
    fields |= {f"map.{name}": column for name, column in options.map.items()}
    fields |= {f"set.{name}": value for name, value in options.set.items()}
    return fields | {f"value.{word}": name or LEFT_OUT for word, name in options.value.items()}


def for_the_page(message: str) -> str:
    """Without the sentences that tell a command's user which option to type. A first sentence gets the label."""
    lines = []
    for line in message.split("\n"):
        first, *rest = re.split(r"(?<=\.) (?=[A-Z])", line)
        first = _FLAG.sub(lambda flag: f"\u201c{_FLAGS[flag[0]]}\u201d", first)
        labels = dict.fromkeys(_FLAGS[flag] for sentence in rest for flag in _FLAG.findall(sentence))
        pointer = [f"See \u201c{label}\u201d." for label in labels][:1]
        lines.append(" ".join([first, *(sentence for sentence in rest if not _FLAG.search(sentence)), *pointer]))
    return "\n".join(lines)
