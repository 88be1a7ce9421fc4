"""The planner: it collects all completions of an instant, then dispatches, then waits."""

from collections.abc import Iterator, Sequence

from twin.automata.network import Edge, Location, Template
from twin.check.templates.options import Option, option_groups
from twin.check.templates.symbols import Symbols, all_of, in_turn, none_of

PLANNER = "Planner"
CYCLE_END = "cycle_end"
STUCK = "stuck"
_ANY_OPERATION = "o : int[0,OPERATIONS-1]"


class Planner:
    """By index into the template's edges: the option that an edge `starts`, and the product that
    it `launches`."""

    def __init__(self, symbols: Symbols) -> None:
        self.symbols = symbols
        self.starts: dict[int, Option] = {}
        self.launches: dict[int, int] = {}
        served = "int[0,OPERATIONS] served[UNITS]; // how far each unit is in the plan\n"
        self._declaration = served if symbols.work.plan else ""
        self._locations: list[Location] = []
        self._edges: list[Edge] = []
        groups = option_groups(symbols)
        entries = [*(f"dispatch_{n + 1}" for n in range(len(groups))), "dispatched"]
        self._begin_cycles(entries[0])
        self._collect_completions(entries[0])
        ranked = symbols.work.station.cell.planner == "priority"
        for group, entry, exit in zip(groups, entries, entries[1:], strict=False):
            (self._dispatch_by_rank if ranked else self._dispatch_freely)(group, entry, exit)
        self._settle()

    @property
    def template(self) -> Template:
        locations, edges = tuple(self._locations), tuple(self._edges)
        return Template(PLANNER, locations, "start_up", edges, declaration=self._declaration)

    def _decide_in(self, name: str, comment: str = "") -> None:
        self._locations.append(Location(name, name, kind="committed", comment=comment))

    def _start(self, option: Option, source: str, target: str) -> None:
        self.starts[len(self._edges)] = option
        sync = f"start[{self.symbols.job[option.job]}][{option.unit}]!"
        self._edges.append(Edge(source, target, "", option.guard, sync, option.update))

    def _begin_cycles(self, dispatch: str) -> None:
        self._decide_in("start_up")
        self._decide_in("cycle_start")
        paces = ["slow = true", "slow = false"] if self.symbols.paced else [""]
        self._edges += [Edge("start_up", "cycle_start", update=pace) for pace in paces]
        for product, guard, update in self._launches():
            self.launches[len(self._edges)] = product
            choice = in_turn([f"product = {product}", update])
            self._edges.append(
                Edge("cycle_start", dispatch, "", guard, f"begin[{product}]!", choice)
            )

    def _launches(self) -> list[tuple[int, str, str]]:
        """A given sequence is followed. Otherwise any product may come after any other."""
        mix = self.symbols.work.station.mix
        if mix is None or isinstance(mix.sequence, str):
            return [(product, "", "") for product in range(len(self.symbols.work.products))]
        slots = len(mix.sequence)
        self._declaration += f"int[0,{slots - 1}] slot; // in the sequence of products\n"
        return [
            (mix.products.index(name), f"slot == {slot}", f"slot = {(slot + 1) % slots}")
            for slot, name in enumerate(mix.sequence)
        ]

    def _collect_completions(self, dispatch: str) -> None:
        self._locations.append(Location("waiting", "waiting"))
        self._decide_in("collecting", "Asks each unit whether it ends at this instant too.")
        here = "collecting"
        self._edges += [
            Edge("waiting", here, _ANY_OPERATION, sync="stop[o]?", update="asked = 0"),
            Edge(here, here, _ANY_OPERATION, sync="stop[o]?"),
            Edge(here, here, sync="goes_on?", update="asked++"),
            Edge(here, here, guard="asked < UNITS && !busy[asked]", update="asked++"),
            Edge(here, dispatch, guard="asked == UNITS", update="asked = ANYONE"),
        ]

    def _dispatch_by_rank(self, group: Sequence[Option], entry: str, exit: str) -> None:
        """One pass is enough, since a start never enables another."""
        units = dict.fromkeys(option.id for option in group)
        ranks = [f"{entry}_rank_{rank + 1}" for rank in range(len(group))]
        all_busy = all_of(f"busy[{id}]" for id in units)
        self._decide_in(entry)
        self._edges.append(Edge(entry, exit, guard=all_busy))
        self._edges.append(Edge(entry, ranks[0], guard=none_of([all_busy])))
        for option, here, lower in zip(group, ranks, [*ranks[1:], exit], strict=True):
            self._decide_in(here)
            self._start(option, here, lower if len(units) > 1 else exit)
            self._edges.append(Edge(here, lower, guard=none_of([option.guard])))

    def _dispatch_freely(self, group: Sequence[Option], entry: str, exit: str) -> None:
        self._decide_in(entry, "Starts operations for as long as any can start.")
        for option in group:
            self._start(option, entry, entry)
        self._edges.append(Edge(entry, exit, guard=none_of(option.guard for option in group)))

    def _settle(self) -> None:
        self._decide_in("dispatched")
        self._decide_in(CYCLE_END)
        self._decide_in(STUCK, "Tasks remain, nothing runs, and nothing can start.")
        all_idle = all_of(f"!busy[{id}]" for id in range(len(self.symbols.unit_names)))
        timed = self.symbols.has_ranges and not self.symbols.paced
        mark = "since_dispatch = 0" if timed else ""
        self._edges += [
            Edge("dispatched", "waiting", guard=none_of([all_idle]), update=mark),
            Edge("dispatched", STUCK, guard=all_of([all_idle, "tasks_ended < TASKS[product]"])),
            Edge("dispatched", CYCLE_END, guard="tasks_ended == TASKS[product]"),
            Edge(CYCLE_END, "cycle_start", update=in_turn(self._resets())),
        ]

    def _resets(self) -> Iterator[str]:
        """Modes alone outlast a cycle."""
        yield "tasks_ended = 0, product = 0"
        yield from (f"{cost} = 0" for cost in self.symbols.cost.values())
        if self.symbols.work.plan:
            yield from (f"served[{id}] = 0" for id in range(len(self.symbols.unit_names)))
