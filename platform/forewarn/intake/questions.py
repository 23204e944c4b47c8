"""A file that could be read in several ways, with the options that would settle it."""

from collections.abc import Mapping

from forewarn.errors import InputError
from forewarn.intake.options import Options


class QuestionError(InputError):
    """A command prints the answers as options, and a page offers them by their labels. The likeliest comes first."""

    def __init__(self, place: str, doubt: str, answers: Mapping[str, Options], advice: str = "") -> None:
        super().__init__(f"{place}: {doubt} {advice or 'Give ' + ' or '.join(map(str, answers.values())) + '.'}")
        self.doubt, self.answers = doubt, dict(answers)
