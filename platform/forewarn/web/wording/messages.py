"""Errors and warnings are written once, for every door. On a page they lose what only a terminal can do."""

import re

from markupsafe import Markup, escape

from forewarn.web.mapping_form import for_the_page
from forewarn.web.wording.periods import begins, during, unit

# Advice that has its like on the pages. Any other sentence that names a command or a flag is left out.
_INSTEAD = {
    r"([Rr])un `forewarn update`": r"\1un an update",
    r"Run (`forewarn status`, then )?`forewarn up`": "Ask an administrator to start the services",
    r"Import a case folder, or run `forewarn model set FILE`": "A supervisor can set one, under Model",
}
_TYPED = re.compile(r"`forewarn |(?<![^\s`(])--[a-z]{2}")
_SENTENCES = re.compile(r"(?<=\.) (?=[A-Z`-])")


def plainly(message: str) -> str:
    for pattern, advice in _INSTEAD.items():
        message = re.sub(pattern, advice, message)
    lines = []
    for line in for_the_page(message).split("\n"):
        sentences = _SENTENCES.split(line)
        lines.append(" ".join([each for each in sentences if not _TYPED.search(each)] or sentences[:1]))
    return "\n".join(lines)


def dated(message: str) -> str:
    """For a message about the stored case, whose slices are those of the model in force."""
    if "slice" not in message:
        return message
    message = re.sub(r"\bin slice (\d{1,4})\b", lambda found: during(int(found[1]), int(found[1])), message)
    message = re.sub(r"\bslice (\d{1,4})\b", lambda found: f"the {unit()} of {begins(int(found[1]))}", message)
    return re.sub(r"\b(No|no|latest|published) slice", lambda found: f"{found[1]} {unit()}", message)


def prose(message: str) -> Markup:
    """With what stands between `backticks` set as code."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(plainly(message)))))
