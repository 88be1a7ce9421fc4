"""The machine component: units, their modes, and what their work costs."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from twin.model.stations import Machine, Station
from twin.model.tasks import Operation
from twin.simulate.changeovers import NO_CHANGEOVER, Chain, quickest_chains


@dataclass
class Account:
    """One cycle's costs, which must stay below a limit."""

    limit: Fraction
    spent: Fraction = Fraction(0)


@dataclass(eq=False, slots=True)
class MachineUnit:
    """`mode` is None until an operation names one."""

    number: int
    mode: str | None
    busy: bool = False


class MachinePool:
    """All units of one machine. They outlive the cycle, and so do their modes."""

    def __init__(self, machine: Machine, cell_account: Account | None) -> None:
        self.units = [MachineUnit(number, machine.initial_mode) for number in range(machine.count)]
        self.idle_count = machine.count
        own_account = None if machine.cost_limit is None else Account(machine.cost_limit)
        self._accounts = [account for account in (cell_account, own_account) if account]
        self._changeovers = machine.changeovers
        self._chains: dict[str, dict[str, Chain]] = {}

    def begin_cycle(self) -> None:
        for account in self._accounts:
            account.spent = Fraction(0)

    def offers(self, operation: Operation) -> Iterator[tuple[MachineUnit, Chain]]:
        """The units that can take the operation now, each with the changeovers that it needs."""
        for unit in self.units:
            if not unit.busy:
                chain = self._chain(unit.mode, operation.mode)
                if chain is not None and (not self._accounts or self._affords(operation, chain)):
                    yield unit, chain

    def seize(self, unit: MachineUnit, operation: Operation, chain: Chain) -> None:
        unit.busy = True
        self.idle_count -= 1
        if operation.mode is not None:
            unit.mode = operation.mode
        for account in self._accounts:
            account.spent += operation.cost + chain.cost

    def release(self, unit: MachineUnit) -> None:
        unit.busy = False
        self.idle_count += 1

    def _affords(self, operation: Operation, chain: Chain) -> bool:
        cost = operation.cost + chain.cost
        return all(account.spent + cost < account.limit for account in self._accounts)

    def _chain(self, source: str | None, target: str | None) -> Chain | None:
        if source is None or target is None:
            return NO_CHANGEOVER
        if source not in self._chains:
            self._chains[source] = quickest_chains(self._changeovers, source)
        return self._chains[source].get(target)


Modes = tuple[str | None, ...]


class Equipment:
    """A station's machines, which all of its products share, and how many cycles they began."""

    def __init__(self, station: Station) -> None:
        limit = station.cell.cost_limit
        account = None if limit is None else Account(limit)
        self.machines = {each.name: MachinePool(each, account) for each in station.machines}
        self.cycles = 0
        self._units = [unit for machine in self.machines.values() for unit in machine.units]

    @property
    def modes(self) -> Modes:
        """All that one cycle passes on to the next."""
        return tuple(unit.mode for unit in self._units)

    def resume(self, modes: Modes, cycles: int) -> None:
        """As if so many cycles had run, and left these modes."""
        self.cycles = cycles
        for unit, mode in zip(self._units, modes, strict=True):
            unit.mode = mode

    def begin_cycle(self) -> None:
        self.cycles += 1
        for machine in self.machines.values():
            machine.begin_cycle()
