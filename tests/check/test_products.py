from dataclasses import replace
from fractions import Fraction

from hypothesis import given

from tests.check.oracle import Enumeration, StuckError
from tests.check.strategies import mixed_stations
from twin.check import check_station
from twin.model.budget import Budget
from twin.model.products import Mix
from twin.model.stations import Station
from twin.model.tasks import Task
from twin.model.times import Fixed


def enumerated(station, plan):
    """Each product's cycle lengths, after every order of products that the mix allows."""
    mix = station.mix
    products = []
    for product in range(len(mix.products)):
        steps = plan and [
            (s.task, s.route, s.index, s.unit) for s in plan.steps if s.product == product
        ]
        products.append(Enumeration(station.for_product(product), steps))
    slots = [[0, 1]] if mix.sequence == "level" else [[mix.products.index(n)] for n in mix.sequence]
    start = 0, products[0].initial_modes
    seen, todo, lengths = {start}, [start], [set() for _ in products]
    while todo:
        slot, modes = todo.pop()
        for product in slots[slot]:
            for length, after in products[product].go(frozenset(), frozenset(), modes, ()):
                lengths[product].add(length)
                if (state := ((slot + 1) % len(slots), after)) not in seen:
                    seen.add(state)
                    todo.append(state)
    return lengths


@given(mixed_stations(ranges=False))
def test_each_product_gets_what_enumeration_gives(station):
    found = check_station(station, "s", Budget())
    assert found.dispute is None
    if found.plan is None and station.cell.planner == "best":
        assert found.worst_time is None
        return
    try:
        lengths = enumerated(station, found.plan)
    except StuckError:
        assert found.stuck
        return
    assert found.proven
    assert [(times.best, times.worst) for times in found.products] == [
        (min(each), max(each)) for each in lengths
    ]
    assert found.pace(station) == station.mix.load([max(each) for each in lengths])


def test_precedence_passes_through_a_task_that_does_not_apply():
    a, b, c = (
        Task.manual(id, Fixed(Fraction(1)), after)
        for id, after in zip("abc", ((), ("a",), ("b",)), strict=True)
    )
    mix = Mix(("A", "B"), (Fraction(1, 2),) * 2)
    station = Station("S", (a, replace(b, variants=(b, None)), c), mix=mix)
    assert [(task.id, task.after) for task in station.for_product(1).tasks] == [
        ("a", ()),
        ("c", ("a",)),
    ]
