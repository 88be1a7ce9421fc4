"""The line's mechanics, against the recursion for departure times and by hand."""

import math
from itertools import chain, cycle, pairwise, repeat

import pytest
from hypothesis import given
from hypothesis import strategies as st

from twin.model.budget import Budget
from twin.simulate.line import base
from twin.simulate.line import stage as column
from twin.simulate.line.departures import Departures
from twin.simulate.line.free_flow import FreeFlowLine
from twin.simulate.line.paced import PacedLine
from twin.simulate.line.shifts import Calendar
from twin.simulate.line.stage import Stage, Streams

# Small whole numbers make stations finish together all the time.
LENGTHS = st.lists(st.integers(0, 3), min_size=1, max_size=7)
LINES = st.lists(
    st.tuples(LENGTHS, st.integers(0, 2), st.sampled_from([0, 0, 1, 5])), min_size=1, max_size=5
)


def stage(lengths, *rest, **streams):
    return Stage([Streams([zip(cycle(lengths), repeat(0))], **streams)], *rest)


def timetable(stations, parts):
    """When each part starts, ends and leaves at each station. It leaves once it is done, and the
    one a buffer and a station ahead has moved on."""
    start, end, left = {}, {}, {}
    for part in range(parts):
        arrival = 0
        for at, (lengths, buffer, transfer) in enumerate(stations):
            start[at, part] = max(left.get((at, part - 1), 0), arrival)
            end[at, part] = start[at, part] + lengths[part % len(lengths)]
            left[at, part] = max(end[at, part], left.get((at + 1, part - buffer - 1), 0))
            arrival = left[at, part] + transfer
    return start, end, left


@given(LINES)
def test_parts_leave_when_the_recursion_says_and_states_are_clipped_at_any_instant(stations):
    line, last = FreeFlowLine([stage(*each) for each in stations]), len(stations) - 1
    start, end, left = timetable(stations, 70)
    for part in range(30):
        line.run_until(part + 1, Budget())
        now, tallies = line.env.now, line.tallies()
        assert now == left[last, part]
        assert set(tallies[:, column.STATES].sum(axis=1)) == {now}
        for at in range(last + 1):
            worked = sum(min(end[at, k], now) - min(start[at, k], now) for k in range(70))
            assert tallies[at, column.WORKING] == worked
    lead_time = sum(left[last, k] - start[0, k] for k in range(30))
    assert tallies[-1, column.LEAD_TIME] == lead_time
    assert tallies[0, column.STARVED] == tallies[-1, column.BLOCKED] == 0


@given(LINES, st.lists(st.booleans(), max_size=4), st.booleans())
def test_parts_are_conserved_through_failures_and_scrap(stations, rejects, paced):
    stages = [
        stage(
            *each,
            uptimes=cycle([2, 3]),
            repairs=cycle([4, 0]),
            rejects=chain(rejects * 5, repeat(False)),
        )
        for each in stations
    ]
    line = PacedLine(stages, 4) if paced else FreeFlowLine(stages)
    for parts in range(1, 30):
        line.run_until(parts, Budget())
        tallies = line.tallies()
        passed = tallies[:, column.CYCLES] - tallies[:, column.SCRAPPED]
        assert passed[-1] == tallies[-1, column.DELIVERED] == parts
        assert set(tallies[:, column.STATES].sum(axis=1)) == {line.env.now}
        for at, (_, buffer, _) in enumerate(stations[:-1]):
            assert 0 <= passed[at] - tallies[at + 1, column.CYCLES] <= buffer + 2


@given(LINES, st.lists(st.booleans(), max_size=4), st.sampled_from([None, 1, 4]))
def test_the_waterfalls_recursion_agrees_with_the_events(stations, rejects, pace):
    def stages():
        return [
            stage(
                *each,
                uptimes=cycle([2, 3, 1]),
                repairs=cycle([4, 0]),
                rejects=chain(rejects * (5 - at), repeat(False)),
            )
            for at, each in enumerate(stations)
        ]

    line = PacedLine(stages(), pace) if pace else FreeFlowLine(stages())
    departures = Departures(stages(), pace)
    for parts in range(1, 30):
        line.run_until(parts, Budget())
        departures.run_until(parts, Budget())
        assert departures.now == line.env.now


def active_periods(start, end, at, until):
    periods = []
    for begun, ended in ((start[key], min(end[key], until)) for key in start if key[0] == at):
        if periods and periods[-1][1] == begun:
            begun = periods.pop()[0]
        if begun <= ended:
            periods.append((begun, ended))
    return periods


@given(LINES, st.sampled_from([1, 7, 256]))
def test_the_bottleneck_is_the_station_with_the_longest_active_period(stations, steps):
    line = FreeFlowLine([stage(*each) for each in stations])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(base, "_STEPS_PER_LOOK_AT_THE_BUDGET", steps)
        line.run_until(5, Budget())
        origin = line.env.now
        line.begin_measuring()
        line.run_until(40, Budget())
    start, end, _ = timetable(stations, 80)
    periods = [
        (ended - max(begun, origin), ended, at)
        for at in range(len(stations))
        for begun, ended in active_periods(start, end, at, line.env.now)
    ]
    expected = [0] * len(stations)
    for before, after in pairwise(range(int(origin), int(line.env.now) + 1)):
        covering = [each for each in periods if each[1] - each[0] <= before and after <= each[1]]
        longest = [at for *period, at in covering if (*period,) == max(covering)[:2]]
        for at in longest:
            expected[at] += 1 / len(longest)
    assert line.bottleneck_times() == pytest.approx(expected)


def test_work_resumes_after_a_repair():
    line = FreeFlowLine([stage([10], uptimes=chain([4, 3], repeat(100)), repairs=iter([20, 50]))])
    line.run_until(2, Budget())
    assert line.env.now == 90
    assert line.tallies()[0, [column.WORKING, column.DOWN]].tolist() == [20, 70]


def test_a_waiting_station_does_not_wear():
    line = FreeFlowLine([stage([100]), stage([1], uptimes=repeat(10), repairs=repeat(5))])
    line.run_until(25, Budget())
    assert line.tallies()[1, column.FAILURES] == 2


@pytest.mark.parametrize(
    ("fails_at", "repair", "down"),
    [(10, 5, 5), (15, 10, 5), (15, 20, 10), (20, 8, 0), (25, 10, 10), (15, 210, 185)],
)
def test_a_repair_goes_on_through_a_break_and_the_overlap_counts_once(fails_at, repair, down):
    stages = [stage([60], uptimes=iter([fails_at, math.inf]), repairs=iter([repair]))]
    line = FreeFlowLine(stages, calendar=Calendar(100, [(20, 10)]))
    line.run_until(1, Budget())
    assert (line.env.now, line.tallies()[0, column.DOWN]) == (60 + down, down)


def test_an_overrun_holds_the_whole_paced_line():
    line = PacedLine([stage([5], 0, 2), stage([8, 9, 3])], pace=10)
    line.run_until(3, Budget())
    assert line.env.now == 10 + 10 + 11 + 10
    assert line.tallies()[-1, [column.BEATS, column.OVERRUNS]].tolist() == [4, 1]
