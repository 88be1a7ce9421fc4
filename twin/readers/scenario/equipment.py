"""Stations with every default resolved, and whether the operations find their machines there."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from twin.model.products import Mix
from twin.model.stations import Cell, Changeover, Failures, Machine, Station
from twin.model.tasks import OPERATOR, Task
from twin.readers.faults import FaultError, KeyPath, listing, require_known
from twin.readers.integrity import operations_of
from twin.readers.scenario.schema import FailuresEntry, MachineEntry, ScenarioFile, StationEntry
from twin.readers.scenario.times import as_random_time, as_time


class Equipment:
    """The line's machines, cell and flow settings, which each station may override."""

    def __init__(self, file: ScenarioFile, mix: Mix | None) -> None:
        self._file = file
        bare = {name: Machine(name) for name in (OPERATOR, *file.machines)}
        self._machines = bare | _overridden(bare, file.machines)
        self.default_station = Station(
            name="",
            machines=_present(self._machines),
            cell=Cell(**file.cell.given()),
            buffer_after=file.line.buffer,
            failures=_failures(file.line.failures, None, ("line", "failures")),
            scrap=file.line.scrap,
            transfer_after=file.line.transfer,
            mix=mix,
        )

    def station(self, index: int, name: str, tasks: tuple[Task, ...]) -> Station:
        entry, default = self._file.stations[index], self.default_station
        failures, transfer = default.failures, entry.transfer_after
        if "failures" in entry.model_fields_set:
            failures = _failures(entry.failures, failures, ("stations", index, "failures"))
        return Station(
            name=name,
            tasks=tasks,
            machines=self._station_machines(entry),
            cell=replace(default.cell, **entry.cell.given()),
            buffer_after=default.buffer_after if entry.buffer_after is None else entry.buffer_after,
            failures=failures,
            scrap=default.scrap if entry.scrap is None else entry.scrap,
            transfer_after=default.transfer_after if transfer is None else transfer,
            copies=entry.copies,
            mix=default.mix,
        )

    def check(self, tasks: Sequence[Task]) -> None:
        """Machines and modes must exist somewhere. Which station has them is left to phase 1."""
        known = self._machines | {m.name: m for m, _ in self._declared() if m.count}
        modes = self._modes()
        used = defaultdict(set)
        for position, operation in operations_of(tasks):
            machine = operation.machine
            require_known("machine", machine, known, (*position.path, "machine"))
            for variant in filter(None, tasks[position.task].variants or [tasks[position.task]]):
                mode = variant.routes[position.route][position.step].mode
                if mode is not None and machine in modes:
                    require_known("mode", mode, modes[machine], (*position.path, "mode"))
                used[machine].add(mode)
        for declared, path in self._declared():
            require_known("machine", declared.name, known, path)
            start = declared.initial_mode
            if declared.changeovers and start is not None and start not in used[declared.name]:
                require_known("mode", start, _changeover_modes(declared), (*path, "initial_mode"))

    def notes(self, tasks: Sequence[Task]) -> Iterator[str]:
        used = {operation.machine for task in tasks for operation in task.operations}
        declared = {machine.name for machine, _ in self._declared() if machine.count}
        if idle := sorted(declared - used - {OPERATOR}):
            yield f"Machines that no operation uses: {listing(idle)}."

    def _station_machines(self, entry: StationEntry) -> tuple[Machine, ...]:
        if not entry.machines:
            return self.default_station.machines
        return _present(self._machines | _overridden(self._machines, entry.machines))

    def _declared(self) -> Iterator[tuple[Machine, KeyPath]]:
        """Each machine as the line has it, and as each station that overrides it has it."""
        for name, machine in self._machines.items():
            yield machine, ("machines", name)
        for index, entry in enumerate(self._file.stations):
            for name, machine in _overridden(self._machines, entry.machines).items():
                yield machine, ("stations", index, "machines", name)

    def _modes(self) -> dict[str, dict[str, None]]:
        """The modes of each machine that has changeovers, on the line or at any station."""
        modes: dict[str, dict[str, None]] = {}
        for machine, _ in self._declared():
            if machine.changeovers:
                modes.setdefault(machine.name, {}).update(_changeover_modes(machine))
        for machine, _ in self._declared():
            if machine.name in modes and machine.initial_mode is not None:
                modes[machine.name][machine.initial_mode] = None
            elif machine.count and not machine.changeovers:
                # It starts up in whatever mode its first operation names.
                modes.pop(machine.name, None)
        return modes


def _overridden(base: dict[str, Machine], entries: dict[str, MachineEntry]) -> dict[str, Machine]:
    return {name: _machine(base.get(name, Machine(name)), entry) for name, entry in entries.items()}


def _machine(base: Machine, entry: MachineEntry) -> Machine:
    given = entry.given()
    if "changeovers" in given:
        given["changeovers"] = tuple(
            Changeover(change.source, change.target, as_time(change.time), change.cost)
            for change in entry.changeovers
        )
    return replace(base, **given)


def _present(machines: dict[str, Machine]) -> tuple[Machine, ...]:
    return tuple(machine for machine in machines.values() if machine.count)


def _changeover_modes(machine: Machine) -> dict[str, None]:
    return {mode: None for change in machine.changeovers for mode in (change.source, change.target)}


def _failures(entry: FailuresEntry | None, base: Failures | None, path: KeyPath) -> Failures | None:
    if entry is None:
        return None
    times = {key: as_random_time(time) for key, time in entry.given().items() if time is not None}
    if base is not None:
        return replace(base, **times)
    for key in FailuresEntry.model_fields:
        if key not in times:
            raise FaultError(f"The key '{key}' is missing.", "Give both 'mtbf' and 'mttr'.", path)
    return Failures(**times)
