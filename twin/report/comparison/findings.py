"""What the comparison comes to, in words: which variant does best, and whether that is clear."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from twin.model.comparison import Best, Comparison
from twin.report.advice import all_notes
from twin.report.comparison.rows import Row, rows
from twin.report.headline import Figure, verdict_reason, verdict_title
from twin.report.standing import contradictions
from twin.report.wording import count, interval, listing, percent, quantity, rounded, shorten, span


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
            reason = next((row.trouble for row in self.rows if row.trouble), None)
            return Finding("undecided", "No variant gives a line that runs", reason or "")
        if self.comparison.study == "demand":
            return self._on_demand()
        finding = self._on_best(self.best, self.comparison.best)
        if self.comparison.study == "moves":
            return replace(finding, text=f"{finding.text} {self._on_moves()}")
        return finding

    def figures(self) -> Iterator[Figure]:
        for label, row in (("Base", self.base), ("Best variant", self.best)):
            if row and row.output and (row.is_base or self.comparison.study != "demand"):
                size = count(row.station_count or 0, "station")
                detail = f"{interval(row.output).capitalize()}, on {size}."
                yield Figure(label, rounded(row.output.mean, "parts/h"), "simulated", detail)
        if self.best and self.best.gain and self.comparison.study != "demand":
            detail = f"{self.best.gain_interval or 'No spread'}, on the same random numbers."
            yield Figure("Difference", f"{self.best.gain} parts/h", "simulated", detail)
        if any(row.result.target for row in self.variants):
            meeting = sum(row.result.verdict == "meets" for row in self.variants)
            base = {"meets": "meets it", "misses": "misses it", "undecided": "is undecided"}
            detail = f"The base {base.get(self.base.result.verdict or '', 'has none')}."
            yield Figure("Meet their target", f"{meeting} of {len(self.variants)}", None, detail)

    def warnings(self) -> list[str]:
        """What must be read beside the finding."""
        found = list(self.comparison.notes)
        if unfinished := [variant.name for variant in self.comparison.unfinished]:
            found.append(f"Not finished, and tried again in the next run: {listing(unfinished)}.")
        if self.base.trouble and self.comparison.base_status != "search cut off":
            found.append(f"The base: {self.base.trouble}")
        if broken := [row.name for row in self.variants if not row.variant.buildable]:
            found.append(f"Tasks lie where they may not, or cannot run, in {listing(broken)}.")
        return found + self._grouped([(row, row.variant.notes) for row in self.variants])

    def notes(self) -> list[str]:
        return self._grouped([(row, tuple(all_notes(row.result))) for row in self.rows])

    def _grouped(self, noted: list[tuple[Row, tuple[str, ...]]]) -> list[str]:
        """Each note once, led by the lines that it is about unless those are all."""
        names: dict[str, list[str]] = {}
        for row, notes in noted:
            for note in notes:
                names.setdefault(note, []).append(row.name)
        return [
            note if len(about) == len(noted) else f"{listing(about)}: {note}"
            for note, about in names.items()
        ]

    def _cycle(self, row: Row) -> str:
        return quantity(row.cycle_time or 0, self.comparison.unit)

    def _on_moves(self) -> str:
        lines = [row for row in self.rows if row.cycle_time and row.variant.buildable]
        shortest = min(lines, key=lambda row: row.cycle_time or 0)
        if shortest.is_base:
            return f"No line was found with a shorter cycle than its {self._cycle(shortest)}."
        moves = count(len(shortest.variant.moves), "move")
        return f"The shortest cycle, {self._cycle(shortest)}, takes {moves}."

    def _on_demand(self) -> Finding:
        met = [row for row in self.variants if row.result.verdict == "meets"]
        lines = [row for row in self.variants if row.output]
        sizes = [row.station_count or 0 for row in lines]
        cycles = [row.cycle_time or 0 for row in lines]
        noun = "station" if max(sizes) == 1 else "stations"
        text = f"Its cycle time is {span(min(cycles), max(cycles), self.comparison.unit)}."
        if short := [row.name for row in self.variants if row not in met]:
            text += f" Not met, or not clearly: {listing(short)}."
        title = f"Over these demands the line has {span(min(sizes), max(sizes), noun)}"
        return Finding("undecided" if short else "meets", title, text)

    def _on_best(self, row: Row, best: Best) -> Finding:
        name, effect = shorten(row.name, 90), row.variant.effect
        if effect is None:
            text = " ".join(["The base has no output to compare with.", *self._caveats(row, best)])
            return Finding("none", f"Most output: {name}", text)
        if effect in ("same", "worse"):
            if all(each.variant.effect == "same" for each in self.variants):
                return Finding(
                    "none", "No variant changes the output", "Each makes what the base does."
                )
            made = "the same" if effect == "same" else self._gain(row)
            return Finding("none", "No variant beats the base", f"The best, {name}, makes {made}.")
        if not best.clear:
            text = f"The best, {name}, makes {self._gain(row)}, which may be chance"
            text += f" among {len(self.variants)} variants" * (effect == "better")
            text += ". More replications or parts would tell."
            return Finding("undecided", "No clear difference from the base", text)
        sentences = [f"It makes {self._gain(row)} than the base, a clear difference."]
        return Finding("meets", f"Best: {name}", " ".join([*sentences, *self._caveats(row, best)]))

    def _gain(self, row: Row) -> str:
        gain = row.variant.difference.mean if row.variant.difference else 0
        share = percent(abs(gain) / self.base.output.mean) if self.base.output else ""
        return f"{row.gain.lstrip('+−')} parts/h ({share}) {'more' if gain > 0 else 'less'}"

    def _caveats(self, row: Row, best: Best) -> Iterator[str]:
        if best.rivals:
            yield f"It is not clearly ahead of {listing(best.rivals, 2)}."
        elif len(self.variants) > 1 and all(each.trouble is None for each in self.variants):
            yield "It is also clearly ahead of every other variant."
        if (row.station_count or 0) > (self.base.station_count or 0) > 0:
            yield f"It needs {row.station_count} stations in place of {self.base.station_count}."
        if row.result.verdict == "misses":
            yield "It misses its target all the same."
