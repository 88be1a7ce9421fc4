"""Small random networks as plain data, and the same networks as text for the checker."""

from typing import NamedTuple

from twin.automata import network

LARGEST_CONSTANT = 3
CHANNELS = {"a": "chan", "b": "broadcast chan", "u": "urgent chan", "w": "urgent broadcast chan"}
CLOSED, ALL = ("<=", ">=", "=="), ("<=", ">=", "==", "<", ">")


class ClockTest(NamedTuple):
    """`clock` − `other` against `constant`, or against the variable where that is None."""

    clock: int
    other: int | None
    relation: str
    constant: int | None

    def __str__(self):
        left = f"x[{self.clock}]" + ("" if self.other is None else f" - x[{self.other}]")
        return f"{left} {self.relation} {'n' if self.constant is None else self.constant}"


class Place(NamedTuple):
    kind: str
    invariant: tuple[ClockTest, ...]


class Arrow(NamedTuple):
    """It needs n == `needs`, and makes n = (2 * n + `adds`) % 3."""

    source: int
    target: int
    needs: int | None
    guard: tuple[ClockTest, ...]
    sync: str
    adds: int | None
    resets: tuple[tuple[int, int], ...]


class Toy(NamedTuple):
    """Each process is its places and its arrows."""

    clocks: int
    processes: tuple[tuple[tuple[Place, ...], tuple[Arrow, ...]], ...]


class Predicate(NamedTuple):
    process: int
    place: int
    test: ClockTest | None
    either: bool
    negated: bool

    def __str__(self):
        text = f"P{self.process}.l{self.place}"
        if self.test:
            text += f" {'||' if self.either else '&&'} {self.test}"
        return f"{'!' if self.negated else ''}({text})"


class Generator:
    def __init__(self, random, relations=ALL, differences=False):
        self.random, self.relations, self.differences = random, relations, differences
        self.clocks = random.choice([1, 2, 2, 2, 3] if relations == CLOSED else [1, 2, 2])
        self.clocks = max(self.clocks, 2 if differences else 1)

    def toy(self):
        processes = (self._process() for _ in range(self.random.choice([1, 2, 2, 3])))
        return Toy(self.clocks, tuple(processes))

    def predicate(self, toy, relations=None):
        """Its clock test, if it has one, is by one of `relations`."""
        process = self.random.randrange(len(toy.processes))
        place = self.random.randrange(len(toy.processes[process][0]))
        test = self._test(relations or self.relations) if self._chance(0.5) else None
        negated = self.relations != CLOSED and self._chance(0.3)
        return Predicate(process, place, test, self._chance(0.3), negated)

    def _chance(self, probability):
        return self.random.random() < probability

    def _test(self, relations):
        clock, relation = self.random.randrange(self.clocks), self.random.choice(relations)
        if self.differences and self._chance(0.4):
            other = self.random.choice([c for c in range(self.clocks) if c != clock])
            return ClockTest(clock, other, relation, self.random.randint(-2, 2))
        constant = None if self._chance(0.1) else self.random.randint(0, LARGEST_CONSTANT)
        return ClockTest(clock, None, relation, constant)

    def _process(self):
        places = [self._place(initial=not k) for k in range(self.random.randint(2, 3))]
        ends = [(k, (k + 1) % len(places)) for k in range(len(places)) if self._chance(0.9)]
        ends += [
            self.random.choices(range(len(places)), k=2) for _ in range(self.random.randint(0, 3))
        ]
        return tuple(places), tuple(self._arrow(*pair) for pair in ends)

    def _place(self, initial):
        (kind,) = self.random.choices(
            ["normal", "urgent", "committed"], [20 if initial else 6, 1, 1]
        )
        test = self._test([relation for relation in self.relations if relation[0] == "<"])
        if initial:
            test = test._replace(constant=self.random.randint(1, 2))
        return Place(kind, (test,) if self._chance(0.55) else ())

    def _arrow(self, source, target):
        sync = self.random.choice("aabbuw") + self.random.choice("!?") if self._chance(0.35) else ""
        tests = self.random.choice([0, 1, 1, 2]) if sync in ("", "a!", "a?", "b!") else 0
        return Arrow(
            source,
            target,
            self.random.randrange(3) if self._chance(0.15) else None,
            tuple(self._test(self.relations) for _ in range(tests)),
            sync,
            self.random.randrange(3) if self._chance(0.3) else None,
            tuple(
                (clock, self.random.choice([0, 0, 0, 0, 1]))
                for clock in range(self.clocks)
                if self._chance(0.35)
            ),
        )


def as_network(toy):
    channels = " ".join(f"{kind} {name};" for name, kind in CHANNELS.items())
    templates = tuple(
        network.Template(
            f"P{number}",
            tuple(_location(f"l{k}", place) for k, place in enumerate(places)),
            "l0",
            tuple(map(_edge, arrows)),
        )
        for number, (places, arrows) in enumerate(toy.processes)
    )
    system = f"system {', '.join(template.name for template in templates)};"
    return network.Network(f"clock x[{toy.clocks}]; int[0,2] n; {channels}", templates, system)


def _location(name, place):
    return network.Location(name, name, " && ".join(map(str, place.invariant)), place.kind)


def _edge(arrow):
    guard = [*map(str, arrow.guard), *([] if arrow.needs is None else [f"n == {arrow.needs}"])]
    update = [f"x[{clock}] = {value}" for clock, value in arrow.resets]
    update += [] if arrow.adds is None else [f"n = (2 * n + {arrow.adds}) % 3"]
    ends = f"l{arrow.source}", f"l{arrow.target}"
    return network.Edge(*ends, "", " && ".join(guard), arrow.sync, ", ".join(update))
