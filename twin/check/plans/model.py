"""The search for a best plan as a CP-SAT model, with every time at its maximum.

A plan has two cycles: the first, in which units leave their initial modes, and every later one,
in which they leave the mode that the plan itself ends in. Both follow the same orders.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise, permutations

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExpr, LinearExprT

from twin.check.bounds import longest_possible
from twin.check.changeovers import Chain
from twin.check.workload import Job, Pool, Workload

_Setups = dict[Job, list[tuple[IntVar, Chain]]]
"""For each job that may need a changeover: the chains, each with the literal that picks it."""


class PlanModel:
    """`length` counts `scale` per tick, and one more for each operation of length zero on the
    critical path. So every operation takes time, and start times give the order on a unit."""

    def __init__(self, work: Workload) -> None:
        self.work, self.cp = work, CpModel()
        self.scale = 1 + sum(job.span()[1] == 0 for job in work.jobs)
        self.horizon = self.scale * (work.grid.ticks(longest_possible(work)) + 1)
        self.length = self.cp.new_int_var(0, self.horizon, "")
        self.taken = self._choose_routes()
        moded = [pool for pool in work.pools.values() if pool.changes_over]
        self.changes_over = bool(moded)
        first_differs = any(pool.modes[0] is not None for pool in moded)
        self.on_unit = {
            job: self._choose_unit(job)
            for pool in work.pools.values()
            if pool.units == 1 or pool.changes_over or first_differs
            for job in pool.jobs
        }
        self._follows: list[tuple[Job, Job, IntVar]] = []
        first: _Setups = {job: [] for pool in moded for job in pool.jobs if pool.sets_mode(job)}
        later: _Setups = {job: [] for job in first}
        for pool in moded:
            for unit in range(pool.units):
                self._sequence_modes(pool, unit, first, later)
        self.cycles = [_Cycle(self, setups) for setups in [later, first][: 1 + first_differs]]
        for cycle in self.cycles:
            for before, after, literal in self._follows:
                self.cp.add(cycle.end[before] <= cycle.start[after]).only_enforce_if(literal)
        if first_differs and not work.sequential:
            self._keep_orders()
        self.cp.minimize(self.length)

    def _choose_routes(self) -> dict[Job, IntVar]:
        taken: dict[Job, IntVar] = {}
        for routes in self.work.routes.values():
            literals = [self.cp.new_bool_var("") for _ in routes]
            self.cp.add_exactly_one(literals)
            for route, literal in zip(routes, literals, strict=True):
                taken |= dict.fromkeys(route, literal)
        return taken

    def _choose_unit(self, job: Job) -> list[IntVar]:
        """Units start alike, so the k-th job needs none beyond the k-th."""
        pool = self.work.pool(job)
        if pool.units == 1:
            return [self.taken[job]]
        units = min(pool.units, pool.jobs.index(job) + 1)
        literals = [self.cp.new_bool_var("") for _ in range(units)]
        self.cp.add(sum(literals) == self.taken[job])
        return literals

    def jobs_on(self, pool: Pool, unit: int) -> list[Job]:
        return [job for job in pool.jobs if unit < len(self.on_unit[job])]

    def _sequence_modes(self, pool: Pool, unit: int, first: _Setups, later: _Setups) -> None:
        """A circuit through the unit's jobs that have a mode. Node 0 is the cycle's boundary."""
        jobs = [job for job in self.jobs_on(pool, unit) if pool.sets_mode(job)]
        node = {job: number + 1 for number, job in enumerate(jobs)}
        arcs = [(0, 0, self.cp.new_bool_var(""))]
        skips = [(node[job], node[job], ~self.on_unit[job][unit]) for job in jobs]
        for before, after in permutations(jobs, 2):
            chain = pool.chain(before.operation.mode, after.operation.mode)
            if chain is not None:
                literal = self.cp.new_bool_var("")
                arcs.append((node[before], node[after], literal))
                self._follows.append((before, after, literal))
                first[after].append((literal, chain))
                later[after].append((literal, chain))
        ends_in = {mode: self.cp.new_bool_var("") for mode in pool.modes if mode is not None}
        self.cp.add_exactly_one(ends_in.values())
        for job in jobs:
            opens, closes = self.cp.new_bool_var(""), self.cp.new_bool_var("")
            arcs += [(0, node[job], opens), (node[job], 0, closes)]
            self.cp.add_implication(closes, ends_in[str(job.operation.mode)])
            if (chain := pool.chain(pool.modes[0], job.operation.mode)) is None:
                self.cp.add(opens == 0)
            else:
                first[job].append((opens, chain))
            later[job] += self._wrap_around(job, opens, ends_in)
        self.cp.add_circuit([*arcs, *skips])

    def _wrap_around(
        self, job: Job, opens: IntVar, ends_in: dict[str, IntVar]
    ) -> list[tuple[IntVar, Chain]]:
        """The job that opens a later cycle finds its unit in the mode that closed the last."""
        setups = []
        for mode, ends in ends_in.items():
            if (chain := self.work.pool(job).chain(mode, job.operation.mode)) is not None:
                literal = self.cp.new_bool_var("")
                self.cp.add_implication(literal, ends)
                setups.append((literal, chain))
        self.cp.add(sum(literal for literal, _ in setups) == opens)
        return setups

    def _keep_orders(self) -> None:
        """Two jobs on one unit stand in the same order in both cycles."""
        for pool in self.work.pools.values():
            for a, b in combinations(pool.jobs, 2):
                a_first = self.cp.new_bool_var("")
                for shared in zip(self.on_unit[a], self.on_unit[b], strict=False):
                    for cycle in self.cycles:
                        start, end = cycle.start, cycle.end
                        self.cp.add(end[a] <= start[b]).only_enforce_if([a_first, *shared])
                        self.cp.add(end[b] <= start[a]).only_enforce_if([~a_first, *shared])

    def size(self, time: Fraction) -> int:
        return max(1, self.scale * self.work.grid.ticks(time))


class _Cycle:
    """Start and end times, precedence, capacity and cost in one of the plan's cycles."""

    def __init__(self, model: PlanModel, setups: _Setups) -> None:
        self.model, self.setups = model, setups
        self.work, self.cp = model.work, model.cp
        self.start = {job: self._time() for job in self.work.jobs}
        self.end = {job: self._time() for job in self.work.jobs}
        self.size = {job: self._size(job) for job in self.work.jobs}
        for before, after in self._precedences():
            both = [model.taken[before], model.taken[after]]
            self.cp.add(self.end[before] <= self.start[after]).only_enforce_if(both)
        for job in self.work.jobs:
            self.cp.add(self.end[job] == self.start[job] + self.size[job])
            self.cp.add(self.end[job] <= model.length).only_enforce_if(model.taken[job])
        for pool in self.work.pools.values():
            self._share_units(pool)
        if self.work.sequential:
            self._lock()
        for owner, limit in self.work.cost_limits.items():
            charged = [job for job in self.work.jobs if owner in self.work.accounts(job)]
            self.cp.add(LinearExpr.sum([self._cost(j) for j in charged]) < self._money(limit))

    def _time(self) -> IntVar:
        return self.cp.new_int_var(0, self.model.horizon, "")

    def _load(self, job: Job) -> LinearExprT:
        """Its size if its route is taken, and otherwise 0."""
        if job not in self.setups:
            return self.model.size(job.span()[1]) * self.model.taken[job]
        setups = self.setups[job]
        return LinearExpr.sum([self.model.size(job.span(c)[1]) * pick for pick, c in setups])

    def _size(self, job: Job) -> IntVar | int:
        plain = self.model.size(job.span()[1])
        if job not in self.setups:
            return plain
        size = self.cp.new_int_var(plain, self.model.horizon, "")
        self.cp.add(size == self._load(job)).only_enforce_if(self.model.taken[job])
        return size

    def _money(self, cost: Fraction) -> int:
        return self.work.cost_grid.ticks(cost)

    def _cost(self, job: Job) -> LinearExprT:
        if job not in self.setups:
            return self._money(job.operation.cost) * self.model.taken[job]
        return LinearExpr.sum([self._money(job.cost(c)) * pick for pick, c in self.setups[job]])

    def _precedences(self) -> Iterator[tuple[Job, Job]]:
        routes = self.work.routes
        for task in self.work.station.tasks:
            for route in routes[task.id]:
                yield from pairwise(route)
                for id in self.work.predecessors(task):
                    yield from ((earlier[-1], route[0]) for earlier in routes[id])
        for job in self.work.jobs:
            for releasers in self.work.waits(job).values():
                yield from ((releaser, job) for releaser in releasers)

    def _interval(self, job: Job, present: IntVar) -> IntervalVar:
        start, size, end = self.start[job], self.size[job], self.end[job]
        return self.cp.new_optional_interval_var(start, size, end, present, "")

    def _share_units(self, pool: Pool) -> None:
        model = self.model
        if pool.units > 1:
            intervals = [self._interval(job, model.taken[job]) for job in pool.jobs]
            self.cp.add_cumulative(intervals, [1] * len(intervals), pool.units)
        if pool.jobs[0] in model.on_unit:
            for unit in range(pool.units):
                jobs = model.jobs_on(pool, unit)
                self.cp.add_no_overlap(self._interval(j, model.on_unit[j][unit]) for j in jobs)
        self._fit(pool.jobs, pool.units)

    def _fit(self, jobs: Sequence[Job], units: int) -> None:
        """Redundant, and the bound that proves most plans."""
        self.cp.add(LinearExpr.sum([self._load(job) for job in jobs]) <= units * self.model.length)

    def _lock(self) -> None:
        routes = [route for routes in self.work.routes.values() for route in routes]
        self.cp.add_no_overlap(
            self.cp.new_optional_interval_var(
                self.start[route[0]],
                self._time(),
                self.end[route[-1]],
                self.model.taken[route[0]],
                "",
            )
            for route in routes
        )
        self._fit(self.work.jobs, 1)
