"""What an alert found. A page words it from the frozen evidence, so the stored alert needs to hold only ids."""

import re

from forewarn.casework.decisions.alerts import Alert
from forewarn.model.explain.sentences import Sentence, chance, slices, term, who
from forewarn.model.explain.wording import listed, percent
from forewarn.web.wording.chances import roughly
from forewarn.web.wording.messages import plainly
from forewarn.web.wording.periods import unit

# That a rule fired on a rise, and that a correction took someone out, are stored only as text.
_ROSE = re.compile(r", up from (\d\.\d\d) within (\d+) slices?\.")
_LEFT = "After a correction, it no longer concerns "


def finding(alert: Alert) -> Sentence:
    scores, whom = alert.evidence["scores"], listed(map(who, alert.members)) if alert.members else ""
    rose = _ROSE.search(alert.summary)
    rise = f", up from {percent(float(rose[1]))} within {slices(int(rose[2]))}" if rose else ""
    match alert.kind, alert.watch:
        case "cell", "chance" if "chance" in scores:
            text = f"The chance that {whom} are in a cell is {chance(scores['chance'])}{rise}."
        case "cell", _ if "m1" in scores:
            how = "rose quickly" if rose else "reached the level for an alert"
            text = (
                f"The score of the cell of {whom} {how}. Taken together, their conduct gives a chance of "
                f"{chance(scores['m1'])} that they are in a dangerous state."
            )
        case "suspect", "alone" if "alone" in scores:
            text = f"The chance that the conduct of {whom} is that of a plot is {chance(scores['alone'])}{rise}."
        case "suspect", _ if "threat" in scores:
            text = f"The chance that {whom} is in a dangerous state is {chance(scores['threat'])}{rise}."
        case "ties", "surge":
            seen, usual = (sum(tie[key] for tie in alert.evidence["ties"]) for key in ("observed", "expected"))
            size = f"to about {roughly(seen / usual)} times what" if seen < 100 * usual else "far beyond what"
            text = f"Contact among {whom}, whose threat is raised, surged {size} was expected."
        case "ties", _:
            text = f"Contact among {whom}, whose threat is raised, stopped, although it counts as monitored."
        case "feed", _ if "usual" in scores:
            text = (
                f"Nothing came from {term(alert.subject or '')}, which had brought about {roughly(scores['usual'])} "
                f"records each {unit()}. Its silence lowers scores: mend the feed, or record an outage."
            )
        case _:
            text = plainly(alert.summary)
    return Sentence(text)


def undermining(alert: Alert) -> Sentence:
    text = alert.undermined or ""
    ids = f", {text.removeprefix(_LEFT).removesuffix('.')}, "
    if text.startswith(_LEFT) and (gone := [who(member) for member in alert.members if f", {member}, " in ids]):
        return Sentence(f"{_LEFT}{listed(gone)}.")
    return Sentence(text.replace("this slice", f"that {unit()}"))
