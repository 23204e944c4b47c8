"""The [alerts] tables: one for each rule. A table with a default rule's name changes only the keys that it gives."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from forewarn.model.spec.section import Fraction, KeyProblemError, Positive, Probability, Section

Watch = Literal["chance", "alone", "phi0", "phi1", "phi2", "phi3", "phi4", "threat", "surge", "silence", "feed"]

DEFAULT_RULES: dict[str, dict[str, Any]] = {
    "cell": {"watch": "phi1", "above": 0.3},
    "suspect": {"watch": "threat", "above": 0.8, "rise": 0.6, "within": 2},
    "surge": {"watch": "surge", "chance": 0.001},
    "silence": {"watch": "silence"},
    "feed": {"watch": "feed"},
}
# With a [chance] table, these take the place of the first two.
CHANCE_RULES: dict[str, dict[str, Any]] = {
    "cell": {"watch": "chance", "above": 0.85},
    "suspect": {"watch": "alone", "above": 0.9},
}
_KINDS = {"threat": "suspect", "alone": "suspect", "surge": "ties", "silence": "ties", "feed": "feed"}
_KEYS = {
    "cell": ["above", "rise", "within", "clear", "raised"],
    "suspect": ["above", "rise", "within", "clear"],
    "ties": ["raised", "chance", "factor"],
    "feed": ["usual", "within"],
}


class Rule(Section):
    watch: Watch
    enabled: bool = True
    above: Fraction | None = None
    rise: Fraction | None = None
    within: Annotated[int, Field(ge=1, le=52)] = 3
    clear: Fraction | None = None
    raised: Probability = 0.5
    chance: Fraction = 0.01
    factor: Annotated[float, Field(ge=1)] = 3
    usual: Positive = 20

    @property
    def kind(self) -> str:
        return _KINDS.get(self.watch, "cell")

    @property
    def lowest_trigger(self) -> float:
        return min(self.above or 1, self.rise or 1)

    @property
    def floor(self) -> float:
        """An episode lasts while the score stays at this or above, so that wavering raises no second alert."""
        return self.clear or self.lowest_trigger / 2

    @model_validator(mode="after")
    def _keys_fit_the_watch(self) -> Self:
        keys = _KEYS[self.kind]
        if stray := sorted(self.model_fields_set - {"watch", "enabled", *keys}):
            raise KeyProblemError(f"a rule that watches {self.watch} takes only {', '.join(keys)}.", stray[0])
        if "above" in keys and self.above is None and self.rise is None:
            raise ValueError("this rule can never fire. Give `above`, `rise` or both.")
        if self.floor > self.lowest_trigger:
            raise KeyProblemError(f"an episode would end as it began. Give {self.lowest_trigger:g} or less.", "clear")
        return self


def over_defaults(given: dict[str, Any], by_chance: bool) -> dict[str, Any]:
    """The file's rules, each over the default of its name, and the defaults that it does not mention."""
    defaults = DEFAULT_RULES | CHANCE_RULES if by_chance else DEFAULT_RULES
    rules: dict[str, Any] = dict(defaults)
    for name, keys in given.items():
        default = defaults.get(name, {})
        if isinstance(keys, dict) and name in CHANCE_RULES and keys.get("watch", default["watch"]) != default["watch"]:
            default = DEFAULT_RULES[name]  # levels that suit a chance do not suit an indicator or a threat
        rules[name] = default | keys if isinstance(keys, dict) else keys
    return rules
