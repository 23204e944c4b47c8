"""Amounts in their channel's unit, and a look at their scale before they are stored."""

from statistics import median

import polars as pl

from forewarn.intake.interpret import title
from forewarn.intake.interpret.layout import PAID, unit_in
from forewarn.intake.interpret.vocabulary import CALLS, kind_of_channel
from forewarn.intake.options import AS_IS, Options
from forewarn.intake.parse.amounts import SIXTIES
from forewarn.intake.parse.units import COUNT, TIME, Unit, unit_named
from forewarn.intake.parse.values import NO_NUMBER, Rows
from forewarn.intake.questions import QuestionError
from forewarn.intake.sheet import Sheet, Style
from forewarn.model.spec import Model
from forewarn.model.spec.ties import Channel

SLACK_SECONDS = 2  # by which two carriers' lengths of one call may differ

_ONE = None  # in place of a factor: the row counts once, whatever its amount
_TIME_UNITS = {f"They are {name}": Options(unit=name) for name in ("seconds", "minutes", "hours")}
_AS_WRITTEN = {"Store them as they are": Options(unit=AS_IS)}
_ROWS_TO_JUDGE = 3  # one or two large amounts may well be true
_TINY = 2e-5  # of a channel's `max`
_LONGEST_SECONDS, _SHORTEST_SECONDS = 86_400, 0.5


class _UnitError(ValueError):
    """Why the rows with some unit are bad."""


class AmountConverter:
    """For one file. `slack` has, for each channel of durations, how far two amounts of one call may differ."""

    def __init__(self, sheet: Sheet, style: Style, model: Model | None) -> None:
        layout, given = sheet.layout, sheet.options.unit
        self._sheet, self._minutes_first, self._timed = sheet, style.minutes_first, layout.timed
        self._channels = model.channels if model and sheet.kind == "contacts" and given != AS_IS else {}
        headed = [unit_in(layout.heading(field)) for field in ("amount", *PAID)]
        own = next(filter(None, headed), None)
        if not own and (own := title.unit(sheet.table, layout.timed)):
            sheet.context.append(f"{'Durations' if layout.timed else 'Amounts'} are in {own}")
        self._stated = None if given == AS_IS else given or own
        if given and own and given != AS_IS and unit_named(own).known and unit_named(own) != unit_named(given):
            sheet.notes.append(f"took the amounts as {given}, as was chosen, although the file says {own}")
        self._currencies: dict[str, Unit] = {}
        self._typical: dict[str, list[tuple[float, int]]] = {}
        self._converted: set[str] = set()  # the channels whose amounts came with a unit
        self.slack: dict[str, float] = {}

    def convert(self, rows: Rows, stream: str) -> None:
        amount, blank = pl.col("amount"), pl.col("amount").is_null()
        others_sized = rows.good["amount"].is_not_null().any()
        groups = rows.good.filter(~blank).select(stream, "unit").unique(maintain_order=True)
        for name, written in groups.iter_rows():
            these = (pl.col(stream) == name) & pl.col("unit").eq_missing(written) & ~blank
            try:
                factor = self._factor(name, written)
            except _UnitError as error:
                rows.reject(these, "amount", str(error))
                continue
            if factor != (1, 1):
                converted = amount * factor[0] / factor[1] if factor else pl.lit(1.0)
                rows.set(amount=pl.when(these).then(converted).otherwise(amount))
        for name, middle, count in (
            rows.good.filter(amount > 0).group_by(stream).agg(amount.median(), pl.len()).iter_rows()
        ):
            self._typical.setdefault(name, []).append((middle, count))
        measures = {name: unit_named(each.unit).measure for name, each in self._channels.items() if each.unit}
        timed, counted = (pl.col(stream).is_in([n for n in measures if measures[n] == m]) for m in (TIME, COUNT))
        # An unanswered call has no length. A text has none either, and is still one text.
        unanswered = blank & timed & (self._timed or others_sized)
        sound = pl.col("cause").is_null()
        rows.remark("took the blank duration of {rows} as 0", unanswered & sound)
        rows.remark("took the blank amount of {rows} as 1", blank & ~timed & ~counted & others_sized & sound)
        layout = self._sheet.layout
        if layout.unused and layout.is_open("amount") and not layout.paid:
            rows.remark("found no column of durations, so took the length of {rows} as 1", timed & sound)
        rows.set(amount=pl.when(unanswered).then(0.0).otherwise(amount.fill_null(1.0)))

    def _factor(self, name: str, written: str | None) -> tuple[float, float] | None:
        """What to multiply and then divide by, so that 41 seconds in hours is rounded only once."""
        channel = self._channels.get(name)
        target = unit_named(channel.unit) if channel and channel.unit else None
        text = written or self._stated
        text = (self._sheet.layout.vocabulary.name_for("unit", text) or text) if text else None
        if target and target.measure == COUNT:
            own = unit_named(text or "count")
            return _ONE if self._timed or text == SIXTIES or (own.known and not own.fits(target)) else (own.size, 1)
        unit = unit_named(self._sixties(name) if text == SIXTIES else text) if text else None
        if written and unit and not unit.known and not (target and unit.fits(target)):
            raise _UnitError(NO_NUMBER)
        if unit and unit.known:
            self._converted.add(name)
        if not channel or not target:
            return self._without_target(name, channel, unit if written else None, written)
        if target.measure == TIME:
            self.slack[name] = SLACK_SECONDS / target.size
        if unit is None and self._timed:
            unit = self._unstated_duration(name, channel, target)
        if unit is None or unit.fits(target):
            return (unit.size, target.size) if unit else (1, 1)
        if unit.money and target.money:
            raise _UnitError(
                f"in {text}, but the channel {name} is in {channel.unit}, and no exchange rate is known. "
                f"Give one, as in --value 'unit:{text}=0.85 {channel.unit}'."
            )
        raise _UnitError(
            f"in {text or 'a unit of time'}, which cannot be turned into the {channel.unit} of the channel {name}. "
            "If they are in another unit, give --unit."
        )

    def _without_target(
        self, name: str, channel: Channel | None, unit: Unit | None, written: str | None
    ) -> tuple[float, float]:
        """With no unit to convert to, a length of time is in seconds, and a number stays as it is."""
        if channel and channel.summary != "count" and self._sheet.options.unit:
            doubt = f"the channel {name} has no unit to convert to. Give it one in the model."
            raise QuestionError(
                self._sheet.table.name, doubt, _AS_WRITTEN, f"Or store them unconverted, with --unit {AS_IS}."
            )
        if self._timed or (unit and unit.measure == TIME):
            self.slack[name] = SLACK_SECONDS
            if channel and channel.summary != "count":
                self._note(f"did not convert the durations on {name}, since the model gives that channel no unit")
        if written in ("m", "M") and not self._timed:
            raise _UnitError("minutes or millions. Write the number out.")
        if unit and unit.money and not unit.fits(first := self._currencies.setdefault(name, unit)):
            raise _UnitError(
                f"in another currency than the rows before it, and no exchange rate is known. "
                f"Give one, as in --value 'unit:{written}=0.85 {first.measure}'."
            )
        return unit.size if unit else 1, 1

    def _sixties(self, name: str) -> str:
        """The unit of the last part of 2:30."""
        stated = unit_named(self._stated or "")
        if stated.measure == TIME:
            return "minutes" if stated.size == 3600 else "seconds"
        if self._minutes_first or (self._timed and kind_of_channel(name) == CALLS):
            self._note("read durations such as 2:30 as minutes and seconds. If they are hours, give --unit h:mm")
            return "seconds"
        raise _UnitError("minutes and seconds, or hours and minutes. Say which, with --unit m:ss or --unit h:mm.")

    def _unstated_duration(self, name: str, channel: Channel, target: Unit) -> Unit:
        if target.measure == TIME and target.size != 1:
            heading = self._sheet.heading("amount")
            doubt = f"the column '{heading}' does not show its unit, and the channel {name} is in {channel.unit}."
            raise QuestionError(self._sheet.table.name, doubt, _TIME_UNITS)
        self._note("took the durations as seconds. If they are not, give --unit")
        return Unit(TIME)

    def _note(self, note: str) -> None:
        if note not in self._sheet.notes:
            self._sheet.notes.append(note)

    def judge_scale(self) -> None:
        """Stops a file whose amounts are most likely in another unit. Where the unit is sure, it only warns."""
        for name, batches in self._typical.items():
            channel, typical = self._channels.get(name), median(middle for middle, _ in batches)
            if not channel or not (why := _off_scale(channel, typical)):
                continue
            doubt = f"the amounts on {name} are far off its scale: a typical one is {typical:,.6g}, and {why}"
            # A model from before units must go on taking the files that it took, unless they name a unit.
            unsure = (name not in self._converted) if channel.unit else (name in self._converted)
            if not unsure or self._sheet.table.typed or sum(count for _, count in batches) < _ROWS_TO_JUDGE:
                self._note(f"{doubt}. Check their unit")
            elif not channel.unit:
                advice = f"Or store them unconverted, with --unit {AS_IS}."
                raise QuestionError(
                    self._sheet.table.name, f"{doubt}. Give the channel a unit in the model.", _AS_WRITTEN, advice
                )
            else:
                answers = _TIME_UNITS if unit_named(channel.unit).measure == TIME else {}
                answers = answers | {f"They are {channel.unit}": Options(unit=channel.unit)}
                raise QuestionError(self._sheet.table.name, f"{doubt}.", answers, "Give their unit with --unit.")


def _off_scale(channel: Channel, typical: float) -> str | None:
    if channel.max and channel.summary != "count" and not _TINY <= typical / channel.max <= 1:
        return f"the top of the scale is {channel.max:,.6g}{f' {channel.unit}' if channel.unit else ''}"
    unit = unit_named(channel.unit or "")
    if unit.measure == TIME and not _SHORTEST_SECONDS <= typical * unit.size <= _LONGEST_SECONDS:
        return f"in {channel.unit} that is {'over a day' if typical * unit.size > 1 else 'under a second'}"
    return None
