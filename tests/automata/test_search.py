"""What small random networks seldom show: long runs, large numbers, and limits."""

from fractions import Fraction

import pytest

from tests.automata.sketches import answer, holds, network, one_edge, template
from twin.automata.answers import Extreme, Limits
from twin.automata.checker import verify
from twin.automata.network import Edge


def laps(guard, update="", declaration=""):
    """Laps of 2 to 3 time units, after any of which P may pass through `done`."""
    edges = [
        Edge(
            "a", "a", guard=" && ".join(["x >= 2", *filter(None, [guard])]), update=f"x = 0{update}"
        ),
        Edge("a", "done", guard="x == 0"),
    ]
    runner = template("P", edges, invariants={"a": "x <= 3"}, committed="done")
    return network(f"clock x, total; {declaration}", runner)


def test_a_supremum_far_beyond_every_constant_is_exact():
    found = answer(laps("n < 5000", ", n++", "int n;"), "sup{P.done}: total")
    assert found.extremes == (Extreme(15000, True),)
    assert found.trace.end == 15000


def test_a_clock_that_grows_with_each_lap_is_unbounded():
    found = answer(laps(""), "sup{P.done}: total")
    assert (found.satisfied, found.extremes, found.trace) == (True, (Extreme(None, False),), None)


def test_laps_that_end_by_the_clock_leave_it_bounded():
    assert answer(laps("total < 9000"), "sup{P.done}: total").extremes == (Extreme(9000, False),)


def test_endless_laps_elsewhere_leave_a_supremum_bounded():
    edges = [Edge("a", "b", guard="x > 1"), Edge("b", "b", guard="x == 4", update="x = 0")]
    runner = template("P", edges, invariants={"a": "x <= 4", "b": "x <= 4"})
    formulas = ["sup{P.a}: total", "E<> P.b && x > 4", "sup: total", "inf{P.b}: total"]
    bounded, never, unbounded, first = verify(network("clock x, total;", runner), formulas)
    assert bounded.extremes == (Extreme(4, True),)
    assert never.satisfied is False
    assert unbounded.extremes == (Extreme(None, False),)
    assert first.extremes == (Extreme(1, False),)


def test_a_supremum_that_is_reached_only_late_is_found():
    """The search gives up circling before `y` lets anything reach `done`."""
    edges = [
        Edge("a", "a", guard="x == 1 && y < 1500", update="x = 0"),
        Edge("a", "done", guard="y >= 1500"),
    ]
    runner = template("P", edges, invariants={"a": "x <= 1"}, committed="done")
    found = verify(network("clock x, y, total;", runner), ["sup{P.done}: total"])[0]
    assert found.extremes == (Extreme(1500, True),)


@pytest.mark.parametrize("tolerance", [Fraction(1, 3), Fraction(1, 10**9)])
def test_a_trace_comes_as_close_as_asked(tolerance):
    waiter = template(
        "P", [Edge("a", "b", guard="x > 7")], invariants={"a": f"x < {10**12}"}, urgent="b"
    )
    model = network("clock x;", waiter)
    assert 0 < 10**12 - answer(model, "sup{P.b}: x", tolerance=tolerance).trace.end <= tolerance
    assert 0 < answer(model, "inf{P.b}: x", tolerance=tolerance).trace.end - 7 <= tolerance


def test_times_are_whole_and_early_where_they_can_be():
    assert answer(one_edge("clock x;", guard="x > 2 && x < 9"), "E<> P.b").trace.end == 3
    assert answer(one_edge("clock x;", guard="x > 2 && x < 3"), "E<> P.b").trace.end == Fraction(
        5, 2
    )


def test_a_late_guard_can_delay_an_earlier_step():
    edges = [Edge("a", "b", update="y = 0"), Edge("b", "c", guard="x >= 10 && y <= 3")]
    trace = answer(network("clock x, y;", template("P", edges)), "E<> P.c").trace
    assert [step.time for step in trace.steps] == [7, 10]


def test_clock_differences_survive_unbounded_drift():
    """x2 − x1 equals x4 − x3 at the end, long after x3 and x4 have passed every constant."""
    edges = [
        Edge("a", "b", guard="x3 <= 3", update="x1 = 0, x3 = 0"),
        Edge("b", "c", guard="x2 == 3", update="x2 = 0"),
        Edge("c", "d", guard="x1 == 2", update="x1 = 0"),
        Edge("d", "c", guard="x2 == 2", update="x2 = 0"),
        Edge("c", "e", guard="x1 == 2", update="x1 = 0"),
        Edge("e", "f", guard="x2 == 2", update="x2 = 0"),
        Edge("f", "g", guard="x1 == 3", update="x1 = 0"),
        Edge("g", "error", guard="x2 - x1 > 2 && x4 - x3 < 2"),
    ]
    model = network("clock x1, x2, x3, x4;", template("P", edges))
    assert holds(model, "E<> P.g && x2 - x1 > 2")
    assert holds(model, "E<> P.g && x4 - x3 < 2")
    assert not holds(model, "E<> P.error")


def test_committed_chains_are_examined_but_hardly_stored():
    spinner = template("P", [Edge("a", "a", update="n = (n + 1) % 1024")], committed="a")
    model = network("int n;", spinner)
    found = answer(model, "sup: n")
    assert found.extremes == (Extreme(1023, True),)
    assert len(found.trace.steps) == 1023
    assert found.states < 10


def test_a_loop_without_time_refutes_liveness_and_is_shown():
    edges = [Edge("a", "b"), Edge("b", "c"), Edge("c", "b"), Edge("c", "end", guard="x == 1")]
    model = network("clock x;", template("P", edges, invariants=dict.fromkeys("abc", "x <= 1")))
    found = answer(model, "P.b --> P.end")
    assert found.satisfied is False
    loop = [step.moves[0] for step in found.trace.steps[found.trace.loop_from :]]
    assert sorted(move.source for move in loop) == ["b", "c"]
    assert loop[0].source == loop[-1].target


ENDLESS = laps("", ", n++", "int[0,1000000000000] n;")
QUERIES = [
    "sup{P.done}: total",
    "inf{P.done}: total",
    "A[] n >= 0",
    "E<> n == 3",
    "n < 0 --> false",
]


def after_slices(count):
    calls = iter(range(count))
    return lambda: next(calls, None) is None


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        (lambda: Limits(stop=after_slices(4)), "stopped"),
        (lambda: Limits(memory=2**20), "memory limit"),
    ],
)
def test_a_limit_leaves_what_was_seen_and_no_verdict(limits, words):
    longest, shortest, safe, found, live = verify(ENDLESS, QUERIES, limits())
    for open_ in (longest, shortest, safe, live):
        assert open_.satisfied is None
        assert words in open_.note
    assert found.satisfied is True
    assert longest.extremes[0].value > 100
    assert shortest.extremes == (Extreme(0, True),)


def test_the_best_run_so_far_comes_with_an_undecided_extreme():
    found = answer(ENDLESS, "sup{P.done}: total", limits=Limits(memory=2**17))
    assert found.satisfied is None
    assert found.trace.end == found.extremes[0].value


def test_a_spent_deadline_answers_nothing():
    for found in verify(ENDLESS, QUERIES, Limits(deadline=0)):
        assert (found.satisfied, found.note) == (None, "The search reached its time limit.")


def test_a_long_search_reports_progress_and_can_be_interrupted():
    def interrupt(message):
        if "states" in message:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        verify(ENDLESS, ["A[] n >= 0"], Limits(progress=interrupt))


def test_a_detour_is_left_out_only_where_it_cannot_be_seen():
    alarm = template(
        "Alarm", [Edge("a", "rings", guard="total > 500"), Edge("rings", "a")], committed="rings"
    )
    plain = laps("")
    watched = network(plain.declaration, *plain.templates, alarm)
    assert answer(watched, "A[] x <= 3").states == answer(plain, "A[] x <= 3").states
    assert answer(watched, "inf{Alarm.rings}: total").extremes == (Extreme(500, False),)
    assert answer(watched, "sup: Alarm.rings").extremes == (Extreme(1, True),)
    assert holds(network("clock total;", alarm), "A[] not deadlock")


def test_a_state_that_can_do_more_hides_no_deadlock():
    edges = [Edge("a", "b", guard=f"x == {time}") for time in (0, 3)]
    model = network("clock x;", template("P", [*edges, Edge("b", "b", guard="x <= 2")], urgent="b"))
    assert answer(model, "E<> P.b && deadlock").trace.end == 3
