"""What the comparison comes to, in words: which variant does best, and whether that is clear."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from twin.model.comparison import Best, Comparison
from twin.report.comparison.rows import Row, rows
from twin.report.findings.headline import verdict_reason, verdict_title
from twin.report.findings.remarks import all_notes
from twin.report.findings.standing import Figure, contradictions, critical_stations, takt
from twin.report.wording import (
    count,
    has_spread,
    interval,
    listing,
    percent,
    quantity,
    rounded,
    span,
)

_ROOM_FOR_NAMES = 110
_VERDICTS = {"meets": "meets it", "misses": "misses it", "undecided": "is undecided"}


@dataclass(frozen=True)
class Finding:
    """`tone` is one of a verdict's."""

    tone: str
    title: str
    text: str


class Findings:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.base, *self.variants = self.rows = list(rows(comparison))
        name = comparison.best.name if comparison.best else None
        self.best = next((row for row in self.variants if row.name == name), None)

    def finding(self) -> Finding:
        if doubted := next((row.result for row in self.rows if contradictions(row.result)), None):
            return Finding("contradiction", verdict_title(doubted), verdict_reason(doubted))
        if self.best is None or self.comparison.best is None:
            return self._on_nothing()
        if self.comparison.study == "demand":
            return self._on_demand()
        if self.comparison.study == "moves":
            finding = self._on_moves()
        else:
            finding = self._on_best(self.best, self.comparison.best)
        return replace(finding, text=" ".join([finding.text, *self._on_targets()]))

    def figures(self) -> Iterator[Figure]:
        best = None if self.comparison.study == "demand" else self.best
        title = "Best variant" if len(self.variants) > 1 else "Variant"
        for label, row in (("Base", self.base), (title, best)):
            if row and row.output:
                size = count(row.station_count or 0, "station")
                spread = "95 % interval " * has_spread(row.output) + interval(row.output)
                detail = f"On {size}; {spread}."
                yield Figure(label, rounded(row.output.mean, "parts/h"), "simulated", detail)
        if best and best.gain:
            detail = f"95 % interval {best.gain_interval}." if best.gain_interval else "No spread."
            yield Figure("Difference", f"{best.gain} parts/h", "simulated", detail)
        if any(row.result.target and row.result.verdict for row in self.variants):
            meeting = sum(row.result.verdict == "meets" for row in self.variants)
            detail = f"The base {_VERDICTS.get(self.base.result.verdict or '', 'has none')}."
            yield Figure("Meet their target", f"{meeting} of {len(self.variants)}", None, detail)

    def most_output(self, number: int) -> list[Row]:
        ranked = sorted(self.variants, key=lambda row: -row.output.mean if row.output else 0)
        return ranked[:number]

    def warnings(self) -> list[str]:
        """What must be read beside the finding."""
        found = list(self.comparison.notes)
        if failed := [row for row in self.variants if row.variant.status == "failed"]:
            found.append(f"Could not be computed: {_named(failed)}.")
        if unfinished := [row for row in self.variants if "cut off" in row.variant.status]:
            remedy = "Run it again, perhaps with a longer --time-limit; finished variants are kept."
            found.append(f"Not finished: {_named(unfinished)}. {remedy}")
        if self.base.trouble and self.comparison.base_status != "search cut off":
            found.append(f"The base: {self.base.trouble}")
        if self.best and (broken := [row for row in self.variants if not row.variant.buildable]):
            found.append(f"Left out of the choice, as it cannot be built: {_named(broken)}.")
        return self._unsaid([*found, *self._on_changes()])

    def troubles(self) -> list[str]:
        return self._unsaid(_grouped([(row, filter(None, [row.trouble])) for row in self.variants]))

    def notes(self) -> list[str]:
        return _grouped([(row, all_notes(row.result)) for row in self.rows])

    def _unsaid(self, texts: Iterable[str]) -> list[str]:
        said = self.finding().text
        return [text for text in texts if text not in said]

    def _on_changes(self) -> list[str]:
        return _grouped([(row, row.variant.notes) for row in self.variants])

    def _cycle(self, row: Row) -> str:
        return quantity(row.cycle_time or 0, self.comparison.unit)

    def _on_nothing(self) -> Finding:
        if not self.variants:
            return Finding("undecided", "There is nothing to compare", self.base.trouble or "")
        reason = next((row.trouble for row in self.variants if row.trouble), "")
        if self.comparison.unfinished:
            return Finding("undecided", "No variant has a result yet", reason)
        return Finding("undecided", "No variant gives a line that can be built and runs", reason)

    def _on_targets(self) -> Iterator[str]:
        """Only where a variant's verdict is not the base's."""
        for verdict, words in (("meets", "met"), ("misses", "missed")):
            those = [row for row in self.variants if row.result.verdict == verdict]
            those = [row for row in those if row.variant.buildable]
            if those and verdict != self.base.result.verdict:
                yield f"The target is {words} with {_named(those)}."
        if all(row.result.verdict == "misses" for row in self.rows):
            yield "The target is still missed."

    def _on_moves(self) -> Finding:
        lines = [row for row in self.rows if row.cycle_time and row.variant.buildable]
        shortest = min(lines, key=lambda row: row.cycle_time or 0)
        cycle, moves = self._cycle(shortest), count(len(shortest.variant.moves), "move")
        if shortest.is_base:
            most = count(len(self.variants), "move")
            if self.comparison.unfinished:
                text = f"A limit ended the search for one below {cycle}."
                return Finding("undecided", f"No shorter cycle was found within {most}", text)
            return Finding("none", f"No shorter cycle within {most}", f"It stays at {cycle}.")
        before = f"The base has {self._cycle(self.base)}. " if self.base.cycle_time else ""
        text = f"{before}With {moves} the line makes {self._against_the_base(shortest)}."
        tone = "meets" if shortest.variant.effect == "better" else "none"
        found = " found" * bool(self.comparison.unfinished)
        return Finding(tone, f"The shortest cycle{found}, {cycle}, takes {moves}", text)

    def _on_demand(self) -> Finding:
        lines = [row for row in self.variants if row.output]
        sizes = [row.station_count or 0 for row in lines]
        cycles = [row.cycle_time or 0 for row in lines]
        stations = span(min(sizes), max(sizes), "station" if max(sizes) == 1 else "stations")
        text = f"The cycle time is {span(min(cycles), max(cycles), self.comparison.unit)}."
        now = self.base.station_count
        if now and (more := [row for row in lines if (row.station_count or 0) > now]):
            first = max(more, key=lambda row: takt(row.result) or 0)
            text += f" It outgrows the base's {count(now, 'station')} at {_named([first])}."
        if short := [row for row in self.variants if row.result.verdict != "meets"]:
            met = f"{len(self.variants) - len(short)} of {count(len(self.variants), 'demand')}"
            text = f"Not met, or not clearly: {_named(short)}. The lines have {stations}. {text}"
            return Finding("undecided", f"The target is met at {met}", text)
        return Finding("meets", f"Over these demands the line has {stations}", text)

    def _on_best(self, row: Row, best: Best) -> Finding:
        effect, alone = row.variant.effect, len(self.variants) == 1
        if effect is None:
            text = " ".join(["The base has no output to compare with.", *self._caveats(row, best)])
            return Finding("none", f"Most output: {row.label}", text)
        subject = row.label if alone else f"The best, {row.label},"
        text = f"{subject} makes {self._against_the_base(row)}"
        if all(each.variant.effect == "same" for each in self.variants):
            title = "The output does not change" if alone else "No variant changes the output"
            return Finding("none", title, next(self._why_the_same()))
        if effect in ("same", "worse"):
            which = "finished variant" if self.comparison.unfinished else "variant"
            title = "The output falls" if alone else f"No {which} beats the base"
            return Finding("none", title, f"{text}.")
        if not best.clear:
            text += f", which may be chance among {len(self.variants)}" * (effect == "better")
            text += ". More replications or parts would tell."
            return Finding("undecided", "No clear difference from the base", text)
        sentences = [f"It makes {self._against_the_base(row)}, a clear difference."]
        return Finding(
            "none" if row.result.verdict == "misses" else "meets",
            f"{'More output' if alone else 'Best'}: {row.label}",
            " ".join([*sentences, *self._caveats(row, best)]),
        )

    def _why_the_same(self) -> Iterator[str]:
        """The most telling reason first."""
        yield from self._on_changes()
        flow, stations = self.base.result.simulation, self.base.result.stations
        steady = flow and not has_spread(flow.throughput_per_hour)
        if steady and stations and self.comparison.study:
            names = [station.name for station in critical_stations(stations)]
            if self.comparison.study == "buffers":
                yield "The line runs steadily, and buffers only help against variation and stops."
            elif names[1:]:
                yield f"{listing(names)} are equally slow, so they must improve together."
        yield f"It stays at {rounded(flow.throughput_per_hour.mean if flow else 0, 'parts/h')}."

    def _against_the_base(self, row: Row) -> str:
        gain, base = row.variant.difference, self.base.output
        if gain is None or base is None:
            return rounded(row.output.mean, "parts/h") if row.output else "an unknown number"
        if row.variant.effect == "same":
            return "as much as the base"
        amount = f"{row.gain.lstrip('+−')} parts/h ({percent(abs(gain.mean) / base.mean)})"
        doubt = ", which may be chance" * (row.variant.effect == "unclear")
        return f"{amount} {'more' if gain.mean > 0 else 'less'} than the base{doubt}"

    def _caveats(self, row: Row, best: Best) -> Iterator[str]:
        flows = (each.result.simulation for each in (row, self.base))
        if any(flow and flow.rare_failures for flow in flows):
            yield "But too few failures occurred to rely on that: simulate more parts."
        by_name = {each.name: each for each in self.variants}
        rivals = [by_name[name] for name in best.rivals if name in by_name]
        if equals := [each for each in rivals if each.output == row.output]:
            yield f"The output is the same with {_named(equals)}."
        if close := [each for each in rivals if each.output != row.output]:
            yield f"It is not clearly ahead of {_named(close)}."
        if not rivals and self.variants[1:] and not any(each.trouble for each in self.variants):
            yield "It is also clearly ahead of every other variant."
        if (row.station_count or 0) > (self.base.station_count or 0) > 0:
            yield f"It has {row.station_count} stations in place of {self.base.station_count}."


def _named(those: Sequence[Row]) -> str:
    """As many as fit in a line. A name may hold commas, so each stands in quotes."""
    names = [f"'{those[0].label}'"]
    for row in those[1:]:
        if len("".join(names)) + len(row.label) > _ROOM_FOR_NAMES:
            names.append(f"{len(those) - len(names)} more")
            break
        names.append(f"'{row.label}'")
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _grouped(noted: Sequence[tuple[Row, Iterable[str]]]) -> list[str]:
    """Each note once, led by the lines that it is about unless those are all."""
    about: dict[str, list[Row]] = {}
    for row, notes in noted:
        for note in dict.fromkeys(notes):
            about.setdefault(note, []).append(row)
    return [
        note if len(those) == len(noted) else f"{_named(those)}: {note}"
        for note, those in about.items()
    ]
