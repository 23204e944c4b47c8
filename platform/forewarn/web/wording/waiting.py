"""What a waiting change is called. The trail's words would say that it has been made."""

from forewarn.web.wording.trail import deed

_CHANGES = {
    "recording.record": "A fact",
    "recording.correct": "A correction",
    "recording.set_cell": "A new cell",
    "recording.enrol": "An enrolment",
    "recording.reopen": "A return to the list",
    "recording.close": "A closure",
    "corrections.retract": "A retraction",
    "corrections.reinstate": "A reinstatement",
    "corrections.merge": "A merge",
    "cells.confirm": "The confirmation of a cell",
    "cells.edit": "A change of a cell's members",
    "cells.restore": "The return of a dismissed candidate",
    "events.join": "The joining of reports",
    "events.part": "The parting of reports",
    "feeds.end": "The end of a coverage record",
    "sources.regrade": "A regrading",
    "sources.take_back": "The withdrawal of a regrading",
    "operations.set_operations": "A change of operations",
    "restriction.restrict": "A restriction",
    "restriction.lift": "The end of a restriction",
    "erasure.erase": "An erasure",
}


def change_name(use_case: str) -> str:
    return _CHANGES.get(use_case) or deed(use_case)
