"""A probability in the words of a published yardstick, and the weight of evidence as a factor."""

import math

from forewarn.web.formats import percent

# Intelligence Community Directive 203, "Analytic Standards": each phrase with its band, in per cent.
YARDSTICK = {
    "almost no chance": (1, 5),
    "very unlikely": (5, 20),
    "unlikely": (20, 45),
    "roughly even chance": (45, 55),
    "likely": (55, 80),
    "very likely": (80, 95),
    "almost certain": (95, 99),
}
LARGEST_FACTOR = 1000


def likelihood(p: float) -> str:
    """Of the percentage as it is shown, so that the two agree. One on an edge takes the phrase nearer to even."""
    shown = min(max(int(f"{p:.0%}"[:-1]), 1), 99)
    fitting = [phrase for phrase, (low, high) in YARDSTICK.items() if low <= shown <= high]
    return fitting[-1 if shown < 50 else 0]


def chance(p: float) -> str:
    return f"{likelihood(p)} ({percent(p)})"


def effect(log_odds: float) -> str:
    """What something does to the odds: "makes it 4 times likelier"."""
    factor = math.exp(min(abs(log_odds), 50))
    if factor < 1.05:
        return "makes next to no difference"
    times = f"over {LARGEST_FACTOR:,}" if factor > LARGEST_FACTOR else roughly(factor)
    return f"makes it {times} times {'likelier' if log_odds > 0 else 'less likely'}"


def roughly(value: float) -> str:
    """As people say a number: 0.3, 1.4, 4, 17, 1,200."""
    return f"{round(value, 1):g}" if value < 2 else f"{float(f'{value:.2g}') if value >= 10 else value:,.0f}"
