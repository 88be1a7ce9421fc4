"""The line's mechanics, against the recursion for departure times and by hand."""

from itertools import chain, cycle, repeat

import pytest
from hypothesis import given
from hypothesis import strategies as st

from twin.model.budget import Budget
from twin.simulate.line import BLOCKED, CYCLES, FAILURES, STARVED, STATES, Line, Stage

# Small whole numbers make stations finish together all the time.
LINES = st.lists(
    st.tuples(st.lists(st.integers(0, 3), min_size=1, max_size=7), st.integers(0, 2)),
    min_size=1,
    max_size=5,
)


def departures(stations, parts):
    """A part leaves once it is done, and the one a buffer and a station ahead has moved on."""
    left = {}
    for part in range(parts):
        for at, (lengths, buffer) in enumerate(stations):
            start = max(left.get((at, part - 1), 0), left.get((at - 1, part), 0))
            room = left.get((at + 1, part - buffer - 1), 0)
            left[at, part] = max(start + lengths[part % len(lengths)], room)
    return [left[len(stations) - 1, part] for part in range(parts)]


@given(LINES)
def test_parts_leave_when_the_recursion_says_and_none_is_lost(stations):
    line = Line([Stage(cycle(lengths), buffer) for lengths, buffer in stations])
    for parts, expected in enumerate(departures(stations, 40), start=1):
        line.run_until(parts, Budget())
        assert line.env.now == expected
        tallies = line.tallies()
        assert tallies[-1, CYCLES] == parts
        assert set(tallies[:, STATES].sum(axis=1)) == {expected}
        for at, (_, buffer) in enumerate(stations[:-1]):
            between = tallies[at, CYCLES] - tallies[at + 1, CYCLES]
            buffered = line.stations[at].buffered
            assert 0 <= buffered <= buffer
            assert buffered <= between <= buffered + 2
    assert tallies[0, STARVED] == tallies[-1, BLOCKED] == 0


def test_work_resumes_after_a_repair():
    line = Line([Stage(repeat(10), 0, chain([4, 3], repeat(100)), iter([20, 50]))])
    line.run_until(2, Budget())
    assert line.env.now == 90
    assert line.tallies()[0, STATES].tolist() == [20, 0, 0, 70]


def test_a_waiting_station_does_not_wear():
    line = Line([Stage(repeat(100)), Stage(repeat(1), 0, repeat(10), repeat(5))])
    line.run_until(25, Budget())
    assert line.tallies()[1, FAILURES] == 2


@pytest.mark.parametrize("buffer", [0, 3])
def test_a_minute_a_part_makes_480_in_eight_hours(buffer):
    line = Line([Stage(repeat(60), buffer) for _ in range(3)])
    line.run_until(1, Budget())
    first = line.env.now
    line.run_until(481, Budget())
    assert line.env.now - first == 8 * 3600
