"""From the replications' tallies to what the result says of the line and its stations."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from twin.model.flow import Estimate, ProductOutput, ProductWork, ShiftOutput, StationFlow
from twin.model.units import SECONDS, Unit
from twin.simulate.chance import Block
from twin.simulate.line import stage as column
from twin.simulate.preparation import LineSetup
from twin.simulate.statistics.intervals import around, half_width, proportion, too_few_parts
from twin.simulate.statistics.replications import Replication


class Observations:
    """An observation is a replication, or a batch of the only one.

    `tallies` is by observation, station and column. `elapsed` is each observation's running time,
    in ticks, and `delivered` its good parts.
    """

    def __init__(self, setup: LineSetup, runs: Sequence[Replication], unit: Unit) -> None:
        self.setup, self.runs = setup, runs
        self.hour = SECONDS["h"] / SECONDS[unit]
        self.tallies = self.by_observation([run.tallies for run in runs])
        self.elapsed: Block = self._elapsed(self.tallies[:, -1])
        self.delivered = self.tallies[:, -1, column.DELIVERED]
        if not self.elapsed.any():
            raise too_few_parts()

    def by_observation(self, batches_of_runs: Sequence[Block]) -> Block:
        return batches_of_runs[0] if len(self.runs) == 1 else np.sum(batches_of_runs, axis=1)

    def running_cycle_time(self) -> Estimate:
        return self._time(self.elapsed, self.delivered)

    def cycle_time(self) -> Estimate:
        return self._time(self.elapsed, self.delivered, self.setup.stretch)

    def output(self, period: Fraction) -> Estimate:
        """All parts over all time: a mean of the observations' own rates would be too high."""
        ticks, half = self._ratio(self.elapsed, self.delivered)
        parts = period / (ticks * self.setup.grid.tick * self.setup.stretch)
        return around(parts, half * float(parts / ticks))

    def throughputs(self) -> tuple[float, ...]:
        totals = np.array([run.tallies[:, -1].sum(axis=0) for run in self.runs])
        ticks = float(self.hour / self.setup.grid.tick / self.setup.stretch)
        with np.errstate(divide="ignore"):
            rates = ticks * totals[:, column.DELIVERED] / self._elapsed(totals)
        return tuple(rates.tolist())

    def products(self) -> tuple[ProductOutput, ...] | None:
        if self.setup.mix is None:
            return None
        ticks = self.hour / self.setup.grid.tick / self.setup.stretch
        made = self._by_product(-1, column.PRODUCT_DELIVERED, column.DELIVERED)
        outputs = []
        for name, parts in zip(self.setup.mix.products, made, strict=True):
            rate, half = self._ratio(parts, self.elapsed)
            share = float(parts.sum() / self.delivered.sum())
            outputs.append(ProductOutput(name, share, around(rate * ticks, half * float(ticks))))
        return tuple(outputs)

    def work_in_progress(self) -> Estimate:
        holding = [state for state in column.STATES if state != column.STARVED]
        held = self.tallies[:, :, [*holding, column.QUEUED]].sum(axis=(1, 2))
        return around(*self._ratio(held, self.elapsed))

    def lead_time(self) -> Estimate:
        return self._time(self.tallies[:, -1, column.LEAD_TIME], self.delivered, self.setup.stretch)

    def overruns(self) -> float | None:
        beats, overruns = self.tallies[:, -1, [column.BEATS, column.OVERRUNS]].sum(axis=0)
        return float(overruns / beats) if beats else None

    def stations(self) -> tuple[StationFlow, ...]:
        times = np.sum([run.bottleneck_times for run in self.runs], axis=0)
        shares = times / (times.sum() or 1)
        return tuple(self._station(*each) for each in enumerate(shares.tolist()))

    def shift_output(self, demand: Fraction | None) -> ShiftOutput:
        assert self.setup.shift is not None
        counts = sum((run.shifts for run in self.runs), Counter[int]())
        outputs = np.array(list(counts.elements()))
        low, high = np.quantile(outputs, [0.05, 0.95], method="inverted_cdf").tolist()
        chance = None
        if demand is not None:
            hits = sum(count for output, count in counts.items() if output >= demand)
            chance = proportion(hits, len(outputs))
            if self.setup.exact:
                chance = Estimate(chance.mean, chance.mean, chance.mean)
        return ShiftOutput(
            length=float(self.setup.shift.length),
            shifts=len(outputs),
            output=self.output(self.setup.shift.length),
            sd=float(outputs.std(ddof=1)) if len(outputs) > 1 else 0.0,
            percentile_5=low,
            percentile_95=high,
            demand=None if demand is None else float(demand),
            chance=chance,
        )

    def _station(self, position: int, bottleneck: float) -> StationFlow:
        tallies, copies = self.tallies[:, position], self.setup.stations[position].copies
        work, cycles = tallies[:, column.WORK], tallies[:, column.CYCLES]
        work_time = self._time(work, cycles)
        total = tallies.sum(axis=0).tolist()
        elapsed, running = float(self.elapsed.sum()), float(1 / self.setup.stretch)
        share = [ticks / elapsed * running / copies for ticks in total]
        changing = total[column.CHANGEOVER] / (total[column.WORK] or 1)
        queued = self.tallies[:, position + 1 : position + 2, column.QUEUED]
        passed_on = cycles - tallies[:, column.SCRAPPED]
        has_takt = self.setup.takt is not None
        return StationFlow(
            self.setup.stations[position].name,
            work_time,
            self._time(work + tallies[:, column.DOWN], passed_on * copies),
            working=share[column.WORKING] * (1 - changing),
            changeover=share[column.WORKING] * changing,
            blocked=share[column.BLOCKED],
            starved=share[column.STARVED] + share[column.AWAITING],
            down=share[column.DOWN],
            on_break=float(1 - 1 / self.setup.stretch),
            bottleneck=bottleneck,
            buffer_level=max(0.0, float(queued.sum()) / elapsed),
            scrap=total[column.SCRAPPED] / total[column.CYCLES],
            failures=round(total[column.FAILURES]),
            over_takt=total[column.OVER_TAKT] / total[column.CYCLES] if has_takt else None,
            copies=copies,
            products=self._work_by_product(position),
        )

    def _work_by_product(self, position: int) -> tuple[ProductWork, ...] | None:
        if self.setup.mix is None:
            return None
        works = self._by_product(position, column.PRODUCT_WORK, column.WORK)
        counts = self._by_product(position, column.PRODUCT_CYCLES, column.CYCLES)
        return tuple(
            ProductWork(name, self._time(work, cycles) if cycles.any() else None)
            for name, work, cycles in zip(self.setup.mix.products, works, counts, strict=True)
        )

    def _by_product(self, position: int, first: int, total: int) -> Block:
        """By product and observation. A mix of one product has no columns but the totals."""
        own = self.tallies[:, position, first :: column.PRODUCT_STRIDE]
        return (own if own.size else self.tallies[:, position, [total]]).T

    def _elapsed(self, last_position: Block) -> Block:
        """Each copy is in some state all the time."""
        of_all_copies: Block = last_position[:, column.STATES].sum(axis=1)
        return of_all_copies / self.setup.stations[-1].copies

    def _time(self, ticks: Block, counts: Block, stretch: Fraction = Fraction(1)) -> Estimate:
        mean, half = self._ratio(ticks, counts)
        scale = self.setup.grid.tick * stretch
        return around(mean * scale, half * float(scale))

    def _ratio(self, sums: Block, counts: Block) -> tuple[Fraction, float]:
        """The ratio of the totals, and its interval's half-width."""
        if not counts.any():
            raise too_few_parts()
        ratio = Fraction(sums.sum()) / Fraction(counts.sum())
        return ratio, 0.0 if self.setup.exact else half_width(sums, counts)
