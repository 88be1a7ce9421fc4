"""Mixed stations against the checker, and mixed lines by hand."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.check.strategies import mixed_stations
from tests.simulate.build import covers, line, mixed, op, simulate, station, switch, task
from twin.check import check_station
from twin.model.budget import Budget
from twin.model.products import Mix
from twin.model.stations import Machine
from twin.simulate import Stuck, cycle_lengths, reordered, replay
from twin.simulate.chance import Chance, fitting_grid
from twin.simulate.mixed_cycles import product_streams
from twin.simulate.products import launches

EVEN = Mix(("A", "B"), (Fraction(1, 2),) * 2)


def launched(mix, parts):
    order = launches(mix, Chance(1, 0, fitting_grid([], False), False))
    return "".join(mix.products[product] for product in islice(order, parts))


def mix_of(*amounts, sequence="level"):
    shares = tuple(Fraction(amount, sum(amounts)) for amount in amounts)
    return Mix(tuple("ABCD"[: len(amounts)]), shares, sequence=sequence)


def painter(mix, switches=("xy", "yx")):
    """A takes 10 and B 20, and a change of colour 5."""
    variants = task("t", op("m", 10, "x")), task("t", op("m", 20, "y"))
    machine = Machine("m", changeovers=tuple(switch(*pair, 5) for pair in switches))
    return replace(station(replace(variants[0], variants=variants), machines=(machine,)), mix=mix)


def test_level_and_given_sequences():
    assert launched(mix_of(3, 2, 1), 12) == "ABACBA" * 2
    assert launched(mix_of(2, 1, sequence=("B", "A", "A")), 5) == "BAABA"


@given(st.lists(st.integers(1, 40), min_size=1, max_size=4))
def test_a_level_sequence_keeps_close_to_the_shares_all_along(amounts):
    mix = mix_of(*amounts)
    order = launched(mix, sum(amounts))
    assert [order.count(name) for name in mix.products] == amounts
    for name, share in zip(mix.products, mix.shares, strict=True):
        assert all(abs(order[:n].count(name) - n * share) <= 1.5 for n in range(len(order)))


def test_a_random_sequence_has_the_shares_and_no_memory():
    order = launched(mix_of(3, 1, sequence="random"), 20_000)
    pairs = Counter(zip(order[::2], order[1::2], strict=True))
    assert pairs["A", "A"] / 10_000 == pytest.approx(9 / 16, abs=0.02)
    assert pairs["B", "B"] / 10_000 == pytest.approx(1 / 16, abs=0.01)


@given(mixed_stations(), st.lists(st.integers(0, 1), min_size=30, max_size=30))
def test_mixed_stations_agree_with_the_checker_and_with_their_short_cuts(built, order):
    found = check_station(built, "s", Budget())
    witnessed = built.following(found.plan), found.plan, found.witness, found.witness_products
    if found.stuck:
        with pytest.raises(Stuck):
            replay(*witnessed)
    if found.worst_time is None:
        return
    assert replay(*witnessed) == found.witness
    order = order if built.mix.sequence == "level" else [0, 0, 1] * 10
    lengths = cycle_lengths(built, found.plan, seed=1, cycles=30, products=order)
    for product, length in zip(order, lengths, strict=True):
        times = found.products[product]
        assert times.best - 1e-9 <= length <= times.worst + 1e-9
    grid = fitting_grid(built.times, False)
    streams = product_streams(built, found.plan, Chance(1, 0, grid, False))
    assert [next(streams[product])[0] * grid.tick for product in order] == pytest.approx(lengths)


def test_modes_pass_from_one_product_to_the_next():
    built = painter(mix_of(2, 1, sequence=("A", "A", "B")))
    assert cycle_lengths(built, None, seed=1, cycles=6) == [10, 10, 25, 15, 10, 25]
    (flow,) = simulate([built]).stations
    assert [each.work_time.mean for each in flow.products] == [12.5, 25]
    assert flow.changeover == pytest.approx(10 / 50)


def test_a_switch_that_is_not_listed_stops_the_line_in_that_cycle():
    with pytest.raises(Stuck, match="cycle 5"):
        simulate([painter(mix_of(3, 1, sequence=tuple("AAAB")), switches=["xy"])])


@pytest.mark.parametrize(("buffer", "cycle"), [(0, 70), (1, 50)])
def test_a_buffer_absorbs_products_that_overrun(buffer, cycle):
    """Without one, A at the first station meets B at the second, and both need 70 or 30."""
    flow = simulate(mixed(EVEN, (70, 30), (70, 30), buffer=buffer))
    assert flow.cycle_time.low == flow.cycle_time.high == cycle
    assert [each.throughput_per_hour.mean for each in flow.products] == [1800 / cycle] * 2


def test_a_task_that_does_not_apply_takes_no_time():
    flow = simulate(mixed(mix_of(1, 2), (60, None)))
    assert flow.cycle_time.mean == 20
    assert [each.work_time.mean for each in flow.stations[0].products] == [60, 0]


def test_a_random_sequence_without_a_buffer_waits_for_the_longer_of_two_cycles():
    flow = simulate(mixed(mix_of(1, 1, sequence="random"), (70, 30), (70, 30)), parts=1000)
    assert covers(flow.cycle_time, 0.75 * 70 + 0.25 * 30)


def test_a_paced_line_waits_for_each_product_that_overruns():
    flow = simulate(mixed(EVEN, (70, 30)), paced=True, checked_cycle=Fraction(50))
    assert (flow.cycle_time.mean, flow.overruns) == (60, 0.5)


def test_a_part_keeps_its_product_past_scrap():
    """Of alternating parts half are lost, so the next to arrive differs two times in three."""
    first = replace(line(1, scrap={0: 0.5}, buffer=50)[0], mix=EVEN)
    assert reordered([first, painter(EVEN)]) == [False, True]
    assert reordered([painter(EVEN), first]) == [False, False]
    flow = simulate([first, painter(EVEN)], parts=1000, checked_cycle=Fraction(25))
    assert covers(flow.cycle_time, 15 + 5 * 2 / 3)
    assert [step.cycle_time for step in flow.waterfall if step.effect == "waiting"] == [20]


def test_a_run_that_cuts_a_pattern_short_has_an_interval():
    flow = simulate(mixed(mix_of(6, 1), (10, 80)), parts=100)
    assert flow.cycle_time.low < 20 < flow.cycle_time.high


def test_a_mix_of_one_product():
    flow = simulate(mixed(mix_of(1), (60,)))
    assert (flow.products[0].share, flow.stations[0].products[0].work_time.mean) == (1, 60)
