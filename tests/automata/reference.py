"""UPPAAL's semantics on concrete clock values, with no zones: the checker's second opinion."""

import operator
from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

import networkx as nx

from tests.automata.toy_networks import CHANNELS, LARGEST_CONSTANT

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}


class State(NamedTuple):
    places: tuple[int, ...]
    n: int
    clocks: tuple


class Semantics:
    """Clock values are counted in parts of a time unit, `parts` to the unit."""

    def __init__(self, toy, parts=1):
        self.toy, self.parts = toy, parts
        self.initial = State((0,) * len(toy.processes), 0, (0,) * toy.clocks)

    def passes(self, state, tests):
        return all(
            RELATIONS[test.relation](
                state.clocks[test.clock] - (0 if test.other is None else state.clocks[test.other]),
                (state.n if test.constant is None else test.constant) * self.parts,
            )
            for test in tests
        )

    def holds(self, state, predicate):
        parts = [state.places[predicate.process] == predicate.place]
        parts += [self.passes(state, [predicate.test])] if predicate.test else []
        return (any(parts) if predicate.either else all(parts)) != predicate.negated

    def actions(self, state):
        """The next state for each tuple of (process, arrow number) that can move together."""
        committed = {p for p, place in enumerate(self._places(state)) if place.kind == "committed"}
        found = {}
        for moves in self._combinations(state):
            after = self._after(state, moves)
            if (not committed or committed & {p for p, _ in moves}) and self._is_legal(after):
                found[moves] = after
        return found

    def delayed(self, state, delay):
        """None if that much time cannot pass."""
        later = state._replace(clocks=tuple(value + delay for value in state.clocks))
        syncs = (self._arrow(moves[0]).sync for moves in self._combinations(state))
        hurried = any(place.kind != "normal" for place in self._places(state)) or any(
            sync and "urgent" in CHANNELS[sync[0]] for sync in syncs
        )
        return later if not (delay and hurried) and self._is_legal(later) else None

    def replay(self, trace):
        """The state at the end of the trace, every step of which must be legal."""
        state, now = self.initial, 0
        for step in trace.steps:
            assert step.time >= now
            state, now = self.delayed(state, (step.time - now) * self.parts), step.time
            assert state is not None
            moves = tuple((int(move.process[1:]), move.edge) for move in step.moves)
            assert step.channel == (self._arrow(moves[0]).sync[:1] or None)
            state = self.actions(state)[moves]
        assert trace.end >= now
        state = self.delayed(state, (trace.end - now) * self.parts)
        assert state is not None
        return state

    def _places(self, state):
        return [own[0][k] for own, k in zip(self.toy.processes, state.places, strict=True)]

    def _arrow(self, move):
        return self.toy.processes[move[0]][1][move[1]]

    def _is_legal(self, state):
        return all(self.passes(state, place.invariant) for place in self._places(state))

    def _combinations(self, state):
        enabled = [
            (p, k)
            for p, (_, arrows) in enumerate(self.toy.processes)
            for k, arrow in enumerate(arrows)
            if arrow.source == state.places[p]
            and arrow.needs in (None, state.n)
            and self.passes(state, arrow.guard)
        ]
        for move in enabled:
            sync = self._arrow(move).sync
            if not sync:
                yield (move,)
            elif sync.endswith("!"):
                partners = [
                    m for m in enabled if m[0] != move[0] and self._arrow(m).sync == sync[0] + "?"
                ]
                if "broadcast" in CHANNELS[sync[0]]:
                    listeners = sorted({p for p, _ in partners})
                    groups = [[m for m in partners if m[0] == p] for p in listeners]
                else:
                    groups = [partners]
                yield from ((move, *picked) for picked in product(*groups))

    def _after(self, state, moves):
        places, n, clocks = list(state.places), state.n, list(state.clocks)
        for move in moves:
            arrow = self._arrow(move)
            places[move[0]] = arrow.target
            n = n if arrow.adds is None else (2 * n + arrow.adds) % 3
            for clock, value in arrow.resets:
                clocks[clock] = value * self.parts
        return State(tuple(places), n, tuple(clocks))


class BruteForce(Semantics):
    """All states, either in integer time or with one valuation for each region of dense time."""

    def __init__(self, toy, dense):
        super().__init__(toy, 2 * (toy.clocks + 1) if dense else 1)
        self.graph = nx.DiGraph()
        self.graph.add_node(self.initial)
        self.waits, self.can_act = {}, set()
        waiting = [self.initial]
        while waiting:
            state = waiting.pop()
            following = [self.representative(after) for after in self.actions(state).values()]
            if following:
                self.can_act.add(state)
            if later := self.delayed(state, self._to_next_region(state)):
                self.waits[state] = self.representative(later)
                following.append(self.waits[state])
            waiting += {after for after in following if after not in self.graph}
            self.graph.add_edges_from((state, after) for after in following)

    def _to_next_region(self, state):
        fractions = [value % self.parts for value in state.clocks]
        return 1 if 0 in fractions else self.parts - max(fractions)

    def representative(self, state):
        """Spaces the fractions evenly, and shortens gaps that are too wide for any test to see."""
        order = sorted({0, *(value % self.parts for value in state.clocks)})
        spaced = [int(v - v % self.parts) + 2 * order.index(v % self.parts) for v in state.clocks]
        moved = {0: 0}
        for low, high in pairwise(sorted({0, *spaced})):
            excess = max(0, (high - low) // self.parts - LARGEST_CONSTANT - 1)
            moved[high] = moved[low] + high - low - excess * self.parts
        return state._replace(clocks=tuple(moved[value] for value in spaced))

    def where(self, predicate):
        return [state for state in self.graph if self.holds(state, predicate)]

    def is_deadlocked(self, state):
        seen = set()
        while state is not None and state not in seen:
            seen.add(state)
            state = self.waits.get(state)
        return not seen & self.can_act

    def lasting(self, predicate):
        """The states from which some maximal run keeps to the predicate."""
        inside = self.graph.subgraph(self.where(predicate)).copy()
        doomed = list(inside)
        while doomed:
            state = doomed.pop()
            if state in inside and self.graph.succ[state] and not inside.succ[state]:
                doomed += inside.pred[state]
                inside.remove_node(state)
        return set(inside)

    def time(self, state, clock):
        return Fraction(state.clocks[clock]) / self.parts
