"""A station: processes, machines and a planner, run for one workpiece after another."""

from collections.abc import Callable, Iterator
from typing import cast

import simpy

from twin.model.plans import Plan
from twin.model.stations import Station
from twin.simulate.errors import Stuck
from twin.simulate.jobs import Exact, Run, Start, first_jobs, operation_ids
from twin.simulate.machines import Equipment
from twin.simulate.planners import Choice, planner_for
from twin.simulate.process import Events, Routing, TaskProcess, Workpiece

Timing = Callable[[Start], tuple[Exact, Exact]]
"""How long a start's changeovers take, and how long it holds its unit in all."""


class SimulatedStation:
    """One product's work. All that the rules leave open comes from `timing` and `choice`."""

    def __init__(
        self,
        station: Station,
        plan: Plan | None,
        timing: Timing,
        choice: Choice,
        equipment: Equipment | None = None,
    ) -> None:
        self.name = station.name
        self.equipment = equipment or Equipment(station)
        self.timing = timing
        self.sequential = station.cell.execution == "sequential"
        self.planner = planner_for(station, plan, choice)
        firsts = first_jobs(station, self.equipment.machines)
        self.routings = [
            Routing(
                task.id,
                tuple(before for before in task.after if before in firsts),
                tuple(self.planner.routes(firsts[task.id])),
                operation_ids([task]),
            )
            for task in station.tasks
        ]

    def run_cycle(self) -> "WorkCycle":
        self.planner.begin_cycle()
        self.equipment.begin_cycle()
        cycle = WorkCycle(self)
        if unfinished := cycle.run():
            raise Stuck(self.name, self.equipment.cycles, unfinished)
        return cycle


class WorkCycle:
    """One workpiece's stay, on a clock of its own. `runs` are in the order of their starts."""

    def __init__(self, station: SimulatedStation) -> None:
        self.runs: list[Run] = []
        self._station = station
        self._env = simpy.Environment()
        self._alarm = self._env.event()
        self._workpiece = Workpiece()
        for routing in station.routings:
            process = TaskProcess(self._env, routing, self._workpiece, self._wake_planner)
            self._workpiece.processes[routing.task] = process
        self._env.process(self._rounds())

    @property
    def length(self) -> Exact:
        return cast(Exact, self._env.now)

    def run(self) -> tuple[str, ...]:
        """Runs until nothing more happens, and returns the tasks that are unfinished then."""
        self._env.run()
        processes = self._workpiece.processes
        return tuple(task for task, process in processes.items() if process.ended.is_alive)

    def _rounds(self) -> Events:
        """The tie rule: an instant runs in rounds, each of all completions and then all starts.

        The planner steps back while anything else is due at this instant. It then makes all of
        its starts without yielding, so even one of length zero ends only in the next round.
        """
        env, choose = self._env, self._station.planner.choose
        while True:
            yield self._alarm
            while env.peek() == env.now:
                yield env.timeout(0)
            self._alarm = env.event()
            while start := choose(self._offers()):
                self._start(start)

    def _wake_planner(self) -> None:
        if not self._alarm.triggered:
            self._alarm.succeed()

    def _offers(self) -> Iterator[list[Start]]:
        """For each job that can start, the ways in which it can."""
        workpiece = self._workpiece
        for process in (workpiece.lock,) if workpiece.lock else workpiece.processes.values():
            for job in process.waiting:
                if job.machine.idle_count and job.waits <= workpiece.ended_operations:
                    offers = job.machine.offers(job.operation)
                    if starts := [Start(job, unit, chain) for unit, chain in offers]:
                        yield starts

    def _start(self, start: Start) -> None:
        job, unit, chain = start
        station, process = self._station, self._workpiece.processes[job.task]
        job.machine.seize(unit, job.operation, chain)
        if station.sequential:
            self._workpiece.lock = process
        run = Run(start, cast(Exact, self._env.now), *station.timing(start))
        self.runs.append(run)
        process.start(run)
