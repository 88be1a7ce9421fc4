"""Small random stations that use every feature."""

import itertools
from dataclasses import replace
from fractions import Fraction

from hypothesis import strategies as st

from twin.model.products import Mix
from twin.model.stations import Cell, Changeover, Machine, Station
from twin.model.tasks import Operation, Task
from twin.model.times import Fixed, Range

MODES = ("a", "b", "c")


def rarely(strategy, otherwise=None, odds=4):
    return st.integers(1, odds).flatmap(lambda n: strategy if n == odds else st.just(otherwise))


def times(ranges):
    fixed = st.integers(0, 4).map(lambda value: Fixed(Fraction(value)))
    spans = st.builds(
        lambda low, width: Range(Fraction(low), Fraction(low + width)),
        st.integers(0, 3),
        st.integers(1, 2),
    )
    return fixed | spans if ranges else fixed


@st.composite
def machines(draw, name, moded, ranges):
    changeovers = [
        Changeover(source, target, draw(times(ranges)), Fraction(draw(st.integers(0, 1))))
        for source, target in itertools.permutations(MODES if moded else (), 2)
        if draw(st.integers(0, 3)) < 3
    ]
    return Machine(
        name,
        draw(st.integers(1, 2)),
        draw(st.sampled_from((None, *MODES))) if moded else None,
        tuple(changeovers),
        draw(rarely(st.integers(2, 6).map(Fraction), odds=8)),
    )


@st.composite
def stations(draw, planners=("priority", "any", "best"), ranges=True, operations=7, plain=False):
    """A `plain` station is one where order cannot matter."""
    moded = not plain and draw(st.booleans())
    equipment = (draw(machines("mill", moded, ranges)), draw(machines("robot", False, ranges)))
    tasks, ids = [], []
    while operations > 0 and (len(tasks) < 2 or draw(st.integers(0, 5))):
        id, routes = f"t{len(tasks)}", []
        for _ in range(draw(rarely(st.just(2), 1))):
            route = []
            for index in range(draw(st.integers(1, min(2, operations)))):
                machine = draw(st.sampled_from(("mill", "robot")))
                modes = (*MODES, None) if moded and machine == "mill" else (None,)
                waits = st.tuples(st.sampled_from(ids)) if ids and not plain else st.just(())
                route.append(
                    Operation(
                        machine,
                        draw(times(ranges)),
                        draw(st.sampled_from(modes)),
                        Fraction(draw(st.integers(0, 2))),
                        f"{id}.{index}",
                        draw(rarely(waits, (), odds=6)),
                    )
                )
            routes.append(tuple(route))
        operations -= max(map(len, routes))
        ids += [op.id for route in routes for op in route]
        after = tuple(task.id for task in tasks if draw(rarely(st.just(True), False)))
        tasks.append(Task(id, sum(op.time.mean for op in routes[0]), tuple(routes), after))
    cell = Cell(
        draw(rarely(st.just("sequential"), "concurrent")),
        draw(st.sampled_from(planners)),
        draw(rarely(st.integers(4, 12).map(Fraction), odds=6)),
    )
    if plain:
        cell = Cell("sequential", cell.planner)
        equipment = tuple(replace(machine, cost_limit=None) for machine in equipment)
    return Station("S", tuple(draw(st.permutations(tasks))), equipment, cell)


@st.composite
def mixed_stations(draw, planners=("priority", "any", "best"), ranges=True, operations=5):
    """Two products, which differ in times and modes, and in the tasks that apply."""
    station = draw(stations(planners, ranges, operations))

    def variant(task):
        if draw(rarely(st.just(True), False)):
            return None
        routes = tuple(
            tuple(
                replace(op, time=draw(times(ranges)), mode=op.mode and draw(st.sampled_from(MODES)))
                for op in route
            )
            for route in task.routes
        )
        return replace(task, routes=routes)

    tasks = tuple(replace(task, variants=(variant(task), variant(task))) for task in station.tasks)
    mix = Mix(
        ("A", "B"),
        (Fraction(2, 3), Fraction(1, 3)),
        draw(st.sampled_from(["mean", "peak"])),
        draw(st.sampled_from(["level", ("A", "A", "B")])),
    )
    return replace(station, tasks=tasks, mix=mix)
