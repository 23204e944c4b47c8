"""The model again, loop by loop, for the tests to hold the product against.

It shares no code with the product and imports none of it. It is slow on purpose, reads only
clean case folders, and checks nothing.

    case = Reference(folder, slices=12)
    case.ties, case.suspects, case.cells      # the exports' rows, every slice
    case.candidate(["a", "b"], slice_=9)      # one row, scored over the sliding window
"""

import csv
import itertools
import math
import statistics
import tomllib
from collections import defaultdict
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from scipy import special

FOREVER = math.inf


class Clock:
    """Times are seconds since 1970, and slices count from 1."""

    def __init__(self, table):
        self.zone = ZoneInfo(table.get("zone", "UTC"))
        self.start = datetime.fromtimestamp(self.time(table["start"].isoformat()), self.zone)
        self.count, self.unit = int(table["slice"][:-1]), table["slice"][-1]

    def time(self, text, blank=None):
        if not text:
            return blank
        moment = datetime.fromisoformat(text)
        return (moment if moment.tzinfo else moment.replace(tzinfo=self.zone)).timestamp()

    def end(self, text):
        if text and len(text) == len("2026-01-05"):
            text = (date.fromisoformat(text) + timedelta(days=1)).isoformat()
        return self.time(text, FOREVER)

    def begins(self, t):
        steps = (t - 1) * self.count
        if self.unit == "h":
            return self.start.timestamp() + 3600 * steps
        return (self.start + timedelta(days=steps * (7 if self.unit == "w" else 1))).timestamp()

    def slice_of(self, time):
        """0 for a time before the start."""
        t = 0
        while self.begins(t + 1) <= time:
            t += 1
        return t

    def overlaps(self, t, first, last):
        return first < self.begins(t + 1) and last > self.begins(t)

    def weekday(self, t):
        return datetime.fromtimestamp(self.begins(t), self.zone).weekday()

    def until(self, t):
        """The moment at which slice t has ended."""
        return datetime.fromtimestamp(self.begins(t + 1), UTC)


def survival(holding, age):
    if holding["kind"] == "weibull":
        return math.exp(-((age / holding["scale"]) ** holding["shape"]))
    return special.gammaincc(holding["shape"], age / holding["scale"])


def leaving(holding, age):
    """The chance of leaving after `age` slices, and the age of one who stays."""
    if holding["kind"] == "geometric":
        return 1 / holding["mean"], 1
    in_tail = survival(holding, age) < 1e-6 or age == 260
    return 1 - survival(holding, age) / survival(holding, age - 1), age if in_tail else age + 1


class Profile:
    """A belief is a dict from (state, next state, slices spent in the state) to its chance."""

    def __init__(self, table, tasks):
        self.states, self.tasks = table["states"], tasks
        self.dangerous, self.ideal = table["dangerous"], table["ideal_size"]
        self.core = table.get("core_tasks")

    def enter(self, belief, state, mass):
        for target, share in (self.states[state].get("jumps") or {None: 1}).items():
            belief[state, target, 1] += mass * share

    def start(self, own=None):
        belief = defaultdict(float)
        for name, state in self.states.items():
            self.enter(belief, name, own.get(name, 0) if own else state.get("prior", 0))
        return belief

    def move(self, belief):
        moved = defaultdict(float)
        for (name, target, age), mass in belief.items():
            if target is None:
                moved[name, None, 1] += mass
                continue
            state = self.states[name]
            chance, older = leaving(state.get("holdings", {}).get(target) or state["holding"], age)
            moved[name, target, older] += mass * (1 - chance)
            self.enter(moved, target, mass * chance)
        return moved

    def likelihood(self, name, ratios):
        """Sums over every vector of tasks."""
        state = self.states[name]
        joint = {frozenset(row["tasks"]): row["p"] for row in state.get("joint", [])}
        in_table = frozenset().union(*joint)
        total = 0
        for vector in itertools.product([False, True], repeat=len(self.tasks)):
            doing = {task for task, on in zip(self.tasks, vector, strict=True) if on}
            term = joint.get(in_table & doing, 0) if joint else 1
            for task, table in self.tasks.items():
                if task not in in_table:
                    p = state.get("tasks", {}).get(task, table["background"])
                    term *= p if task in doing else 1 - p
                if task in doing:
                    term *= ratios.get(task, 1)
            total += term
        return total

    def update(self, belief, ratios):
        likelihood = {name: self.likelihood(name, ratios) for name in self.states}
        weighed = {key: mass * likelihood[key[0]] for key, mass in belief.items()}
        total = sum(weighed.values())
        return {key: mass / total for key, mass in weighed.items()}

    def chances(self, belief):
        return {name: sum(m for key, m in belief.items() if key[0] == name) for name in self.states}

    def threat(self, belief):
        return sum(mass for key, mass in belief.items() if key[0] in self.dangerous)


class Reference:
    def __init__(self, folder, slices):
        self.folder, self.slices = Path(folder), range(1, slices + 1)
        self.model = tomllib.loads((self.folder / "model.toml").read_text())
        self.clock = Clock(self.model["time"])
        self.tasks = self.model.get("tasks", {})
        self.profiles = {n: Profile(p, self.tasks) for n, p in self.model["profiles"].items()}
        self.default = next(iter(self.profiles))
        self.load()
        self.ties, self.suspects, self.cells, self.forecasts = [], [], [], []
        self.active, self.priors, self.threats = {}, {}, {}
        for pair in sorted(self.pairs):
            self.follow_tie(*pair)
        for suspect in sorted({suspect for suspect, _ in self.spells}):
            self.follow_suspect(suspect)
        for cell in sorted({row["cell"] for row in self.read("cells")}):
            self.follow_cell(cell, [row for row in self.read("cells") if row["cell"] == cell])

    def read(self, kind):
        path = self.folder / f"{kind}.csv"
        if not path.exists():
            return []
        with path.open(newline="", encoding="utf-8") as file:
            return [defaultdict(str, row) for row in csv.DictReader(file)]

    def load(self):
        clock = self.clock
        self.spells = {}  # (suspect, slice): the latest spell that overlaps the slice
        for row in sorted(self.read("suspects"), key=lambda row: clock.time(row["opened"])):
            for t in self.slices:
                if clock.overlaps(t, clock.time(row["opened"]), clock.end(row["closed"])):
                    self.spells[row["id"], t] = row
        self.declared = {tuple(sorted((row["a"], row["b"]))): row for row in self.read("ties")}
        self.pairs = set(self.declared)
        self.amounts, self.judged, self.contacts = defaultdict(list), defaultdict(list), defaultdict(float)
        for row in self.read("contacts"):
            pair, t = tuple(sorted((row["a"], row["b"]))), clock.slice_of(clock.time(row["time"]))
            self.pairs.add(pair)
            share = float(row["share"] or 1)
            self.contacts[pair, row["channel"], t] += share
            self.amounts[pair, row["channel"], t].append(share * float(row["amount"] or 1))
        for row in self.read("judgements"):
            t = clock.slice_of(clock.time(row["time"]))
            self.judged[row["suspect"], row["task"], t].append(math.log(float(row["ratio"])))
        self.coverage = defaultdict(list)
        for row in self.read("coverage"):
            scope = tuple(sorted(name for name in (row["suspect"], row["other"]) if name))
            period = clock.time(row["from"]), clock.end(row["to"])
            self.coverage[row["stream"]].append((row["status"], scope, *period))
        events = defaultdict(list)
        for number, row in enumerate(self.read("activities")):
            name = row["event"] if "grades" in self.model else ""
            events[row["suspect"], row["observable"], name or number].append(row)
        for (suspect, observable, _), reports in events.items():
            time = min(clock.time(row["time"]) for row in reports)
            if any(map(self.credibility, reports)) and not self.said("explained", observable, (suspect,), time):
                self.amounts[(suspect,), observable, clock.slice_of(time)].append(self.expected_amount(reports))

    # Reports. Only a model's own weights are known here, and not the ready tables.

    def credibility(self, report):
        grades = self.model.get("grades", {"ungraded": 1})
        return grades.get("weights", {}).get(report["grade"], grades["ungraded"])

    def expected_amount(self, reports):
        """Sums over every way in which the sources may be right or wrong."""
        by_source = defaultdict(list)
        for row in reports:
            by_source[row["source"].lower()].append((self.credibility(row), float(row["amount"] or 1)))
        claims = [max(own, key=lambda claim: (claim[0] * claim[1], claim[0])) for own in by_source.values()]
        total = 0
        for right in itertools.product([False, True], repeat=len(claims)):
            chance = math.prod(p if true else 1 - p for (p, _), true in zip(claims, right, strict=True))
            total += chance * max((amount for _, amount in itertools.compress(claims, right)), default=0)
        return total

    # Coverage. `who` is (), (suspect,) or (a, b).

    def said(self, status, stream, scope, time):
        return any((status, scope) == record[:2] and record[2] <= time < record[3] for record in self.coverage[stream])

    def watched(self, stream, table, who, time):
        def said(status, scope):
            return self.said(status, stream, scope, time)

        if said("outage", ()) or said("outage", who) or said("explained", who):
            return False
        if len(who) == 2:
            return said("monitored", who) or any(self.watched(stream, table, (member,), time) for member in who)
        by_default = table.get("monitored", "everyone") == "everyone"
        return by_default or said("monitored", ()) or said("monitored", who)

    def covered(self, stream, table, who, t):
        first, last = self.clock.begins(t), self.clock.begins(t + 1)
        inside = {e for record in self.coverage[stream] for e in record[2:] if first < e < last}
        seconds = sum(
            end - start
            for start, end in itertools.pairwise(sorted({first, last} | inside))
            if self.watched(stream, table, who, start)
        )
        if seconds == 0 and (who, stream, t) in self.amounts:
            return 1
        return seconds / (last - first)

    # Ties

    def restarts(self, suspect, t):
        return self.spells[suspect, t] is not self.spells.get((suspect, t - 1))

    def summary(self, pair, name, t):
        channel, amounts = self.model["channels"][name], self.amounts.get((pair, name, t), [])
        if channel["summary"] == "difference":
            fresh = any(self.restarts(end, t) for end in pair)
            before = 0 if fresh else sum(self.amounts.get((pair, name, t - 1), []))
            s = abs(sum(amounts) - before) if self.covered(name, channel, pair, t) else 0
        else:
            count = self.contacts[pair, name, t]
            s = {"count": count, "sum": sum(amounts), "max": max(amounts, default=0)}[channel["summary"]]
        if "max" in channel:
            s = s / channel["max"] * 10
        if channel.get("cap"):
            s = min(s, 10)
        return round(s) if channel.get("round") else s

    def follow_tie(self, a, b):
        table, channels = self.model["ties"], self.model["channels"]
        nothing = {"alpha": 0, "beta": 0}
        baseline = table.get("baseline", nothing)
        row = self.declared.get((a, b))
        alpha = beta = None
        heard = seen = watched = 0
        long_run = table.get("long_run", {"weight": 0, "discount": 0})
        dispersion = table.get("dispersion", 1)
        for t in self.slices:
            if (a, t) not in self.spells or (b, t) not in self.spells:
                continue
            if self.restarts(a, t) or self.restarts(b, t):
                alpha = beta = None
                seen = watched = 0
            s = {name: self.summary((a, b), name, t) for name in channels}
            exposure = {
                name: channel["efficiency"] * self.covered(name, channel, (a, b), t)
                for name, channel in channels.items()
            }
            declared = row and self.clock.time(row["from"], -FOREVER) < self.clock.begins(t + 1)
            if alpha is not None:
                delta = float((declared and row["discount"]) or table["discount"])
                if table.get("adaptive"):
                    delta += (1 - delta) * math.exp(-heard)
                alpha = delta * alpha + (1 - delta) * (baseline["alpha"] + long_run["weight"] * seen)
                beta = delta * beta + (1 - delta) * (baseline["beta"] + long_run["weight"] * watched)
                day = table.get("weekdays", [1] * 7)[self.clock.weekday(t)]
                for name in channels:
                    self.forecasts.append(
                        {"slice": t, "a": a, "b": b, "channel": name, "observed": s[name]}
                        | {"mean": day * exposure[name] * alpha / beta}
                        | {"size": day * alpha ** table.get("size_power", 1) / dispersion}
                    )
            elif declared:
                prior = row if row["alpha"] else table["kinds"][row["kind"]]
                alpha, beta = float(prior["alpha"]), float(prior["beta"])
            elif sum(s.values()) > 0:
                prior = table.get("new_tie", nothing)
                alpha, beta = prior["alpha"], prior["beta"]
            else:
                continue
            alpha += sum(s.values())
            beta += sum(exposure.values())
            heard = sum(s[name] * channels[name]["efficiency"] for name in channels)
            seen = long_run["discount"] * seen + sum(s.values())
            watched = long_run["discount"] * watched + sum(exposure.values())
            shape, rate = (alpha / dispersion, beta / dispersion) if table.get("tempered") else (alpha, beta)
            self.active[a, b, t] = special.gammaincc(shape, rate * table["threshold"])
            low, high = special.gammaincinv(shape, [0.05, 0.95]) / rate
            self.ties.append(
                {"slice": t, "a": a, "b": b, "alpha": shape, "beta": rate, "mean": alpha / beta}
                | {"low": low, "high": high, "p_active": self.active[a, b, t]}
            )

    # Suspects

    def evidence(self, members, name, t):
        """The pooled, unclipped log ratio on a task; None with nothing monitored or judged."""
        task = self.tasks[name]
        weighed = weights = 0
        for observable, weight in task["observables"].items():
            table = self.model["observables"][observable]
            share = sum(self.covered(observable, table, (m,), t) for m in members)
            total = sum(sum(self.amounts.get(((m,), observable, t), [])) for m in members)
            if share > 0:
                score = (total - share * table["mean"]) / (math.sqrt(share) * table["deviation"])
                weighed += weight * score
                weights += weight
        terms = [term for m in members for term in self.judged[m, name, t]]
        if weights:
            terms.append(task["slope"] * (weighed / weights - task["midpoint"]))
        return sum(terms) if terms else None

    def ratios(self, members, t):
        ratios = {}
        for name, task in self.tasks.items():
            combine = task.get("combine", "any")
            groups = [members] if combine == "pooled" else [[m] for m in members]
            totals = [e for g in groups if (e := self.evidence(g, name, t)) is not None]
            total = (statistics.median if combine == "most" else max)(totals or [0])
            bound = math.log(task["bound"])
            ratios[name] = math.exp(max(-bound, min(bound, total)))
        return ratios

    def follow_suspect(self, suspect):
        for t in self.slices:
            spell = self.spells.get((suspect, t))
            if spell is None:
                continue
            name = spell["profile"] or self.default
            profile = self.profiles[name]
            if self.restarts(suspect, t):
                own = {k[6:]: float(v) for k, v in spell.items() if k.startswith("prior_") and v}
                belief = core = profile.start(own)
            else:
                belief, core = profile.move(belief), profile.move(core)
            self.priors[suspect, t] = name, belief
            ratios = self.ratios([suspect], t)
            belief = profile.update(belief, ratios)
            core = profile.update(core, {task: ratios[task] for task in profile.core or ratios})
            self.threats[suspect, t] = profile.threat(core)
            chances = profile.chances(belief)
            self.suspects.append(
                {"slice": t, "id": suspect, "threat": profile.threat(belief)}
                | {"state": max(chances, key=chances.get)}
                | {f"p_{state}": chance for state, chance in chances.items()}
            )

    # Cells

    def step_cell(self, name, belief, members, t):
        profile = self.profiles[name]
        if belief is None:
            priors = [self.priors[m, t][1] for m in members if self.priors[m, t][0] == name]
            belief = max(priors, key=profile.threat) if priors else profile.start()
        else:
            belief = profile.move(belief)
        return profile.update(belief, self.ratios(members, t))

    def measure(self, name, belief, members, t):
        profile, n = self.profiles[name], len(members)
        pairs = list(itertools.combinations(members, 2))
        tied = [(a, b) for a, b in pairs if (a, b, t) in self.active]
        reached = {members[0]}
        for _ in members:
            reached |= {end for pair in tied if reached & set(pair) for end in pair}
        measures = [
            profile.threat(belief),
            math.prod(self.threats[m, t] for m in members),
            math.prod(self.active[a, b, t] for a, b in tied) if tied else 0,
            len(tied) / len(pairs),
            1 / math.cosh((n - profile.ideal) / profile.ideal),
        ]
        return (
            {"slice": t, "members": ";".join(members), "connected": len(reached) == n}
            | {f"m{i + 1}": measure for i, measure in enumerate(measures)}
            | {f"phi{i}": math.prod(sorted(measures)[i:]) for i in range(5)}
        )

    def follow_cell(self, cell, rows):
        name = next((row["profile"] for row in rows if row["profile"]), self.default)
        clock, belief = self.clock, None
        for t in self.slices:
            members = sorted(
                {
                    row["suspect"]
                    for row in rows
                    if (row["suspect"], t) in self.spells
                    and clock.overlaps(t, clock.time(row["from"], -FOREVER), clock.end(row["to"]))
                }
            )
            if len(members) < 2:
                belief = None
                continue
            belief = self.step_cell(name, belief, members, t)
            row = self.measure(name, belief, members, t)
            self.cells.append({"cell": cell, "origin": "declared"} | row)

    def candidate(self, members, slice_, profile=None):
        name, members, belief = profile or self.default, sorted(members), None
        window = self.model.get("candidates", {}).get("window", 12)
        for t in range(max(1, slice_ - window + 1), slice_ + 1):
            present = [m for m in members if (m, t) in self.spells]
            # Like a declared cell, it starts afresh after a gap.
            belief = self.step_cell(name, belief, present, t) if present else None
        return {"origin": "candidate"} | self.measure(name, belief, members, slice_)
