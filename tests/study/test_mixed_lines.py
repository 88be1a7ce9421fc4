"""Products and copies, from a scenario to its verdict."""

from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import twin
from tests.check.strategies import mixed_stations
from tests.scenario_text import write_scenario
from twin.check import check_station
from twin.model.budget import Budget
from twin.model.outcomes import CheckedLine
from twin.model.scenario import Scenario
from twin.simulate import preparation
from twin.study import cross_validation
from twin.study.cross_validation import CrossValidation

OVERRUNNING = """
products: [A, B]
tasks:
  - {id: a, times: {A: 70, B: 30}}
  - {id: b, times: {A: 70, B: 30}, after: a}
stations: [{tasks: a}, {tasks: b}]
"""
PAINTED = """
products: [A, B]
mix: {sequence: [A, B]}
target: {cycle_time: 60}
simulation: {parts: 200}
machines: {gun: {changeovers: [{from: x, to: y, time: 5}, {from: y, to: x, time: 5}]}}
tasks:
  - {id: a, time: 10}
  - {id: b, after: a, operations: [{machine: gun, time: 20, modes: {A: x, B: y}}]}
"""


@pytest.fixture
def validate(tmp_path):
    return lambda text: twin.validate_line(write_scenario(tmp_path, text), out=None, jobs=1)


def of_kind(result, kind):
    return [found for found in result.discrepancies if found.kind == kind]


def test_a_takt_kept_on_the_mean_alone_needs_buffers(validate, tmp_path):
    text = OVERRUNNING + "target: {cycle_time: 50}\n"
    bare, buffered = validate(text), validate(text + "line: {buffer: 1}")
    assert (bare.verdict, buffered.verdict) == ("misses", "meets")
    assert "A at S1 by up to 20 s" in bare.reason
    assert "Buffers would absorb" in bare.reason
    assert bare.reason.endswith("blocking and starving under the product mix.")
    steps = [(step.effect, step.cycle_time) for step in bare.simulation.waterfall]
    assert steps == [("planned", 50), ("refinement", 50), ("variation", 50), ("waiting", 70)]
    assert [found.size for found in of_kind(bare, "loss")] == [20]
    assert of_kind(buffered, "loss") == []
    assert twin.check_line(tmp_path / "line.yaml").verdict == "undecided"


def test_a_takt_that_every_product_keeps_needs_no_simulation(tmp_path):
    path = write_scenario(tmp_path, OVERRUNNING + "target: {cycle_time: 70}")
    assert twin.check_line(path).verdict == "meets"


@pytest.mark.parametrize(
    ("stations", "noted"),
    [
        ("{tasks: a}, {tasks: b, scrap: 0.1}", False),
        ("{tasks: a, scrap: 0.1}, {tasks: b}", True),
        ("{tasks: a, copies: 2}, {tasks: b}", True),
        ("{tasks: a}, {tasks: b, copies: 2}", True),
    ],
)
def test_a_disturbed_sequence_gives_a_note_and_no_contradiction(validate, stations, noted):
    result = validate(PAINTED + f"stations: [{stations}]")
    assert (result.verdict, of_kind(result, "contradiction")) == ("meets", [])
    assert any("given sequence" in note for note in result.notes) == noted


def test_a_line_that_only_scrap_gets_stuck_is_undecided(validate):
    """B after B needs three changeovers, which the cost limit does not allow."""
    result = validate(
        """
        products: [A, B]
        mix: {sequence: [A, B]}
        target: {cycle_time: 60}
        cell: {planner: priority, cost_limit: 5}
        machines:
          gun:
            initial_mode: z
            changeovers:
              - {from: z, to: x, time: 1, cost: 2}
              - {from: x, to: y, time: 1, cost: 2}
              - {from: y, to: z, time: 1, cost: 2}
        tasks:
          - {id: a, time: 10}
          - id: b
            after: a
            operations:
              - {machine: gun, time: 5, modes: {A: x, B: y}}
              - {machine: gun, time: 5, modes: {A: x, B: z}}
        stations: [{tasks: a, scrap: 0.1}, {tasks: b}]
        """
    )
    assert (result.verdict, of_kind(result, "contradiction")) == ("undecided", [])
    assert any("out of sequence, the line stops" in note for note in result.notes)


def test_copies_lose_nothing_and_count_as_stations(validate, tmp_path):
    text = "tasks: [{id: a, time: 100}]\nstations: [{tasks: a, copies: 2}]\n"
    result = validate(text + "target: {cycle_time: 50}")
    assert (result.verdict, result.simulation.cycle_time.mean) == ("meets", 50)
    assert result.discrepancies == ()
    crowded = twin.simulate_line(write_scenario(tmp_path, text + "target: {stations: 1}"))
    assert crowded.reason == "The line has 2 stations, and the target allows 1."


def test_simulation_alone_does_not_rely_on_failures_that_it_never_saw(tmp_path):
    text = "tasks: [{id: a, time: 60}]\nstations: [{tasks: a, failures: {mtbf: 1e8, mttr: 1e7}}]"
    path = write_scenario(tmp_path, text + "\nsimulation: {parts: 200}")
    verdicts = [twin.simulate_line(path, cycle_time=takt).verdict for takt in (61, 70)]
    assert verdicts == ["undecided", "meets"]


@settings(max_examples=max(25, settings().max_examples // 2))
@given(
    st.lists(st.tuples(mixed_stations(operations=3), st.integers(1, 3)), min_size=1, max_size=3),
    st.booleans(),
)
def test_the_engines_agree_on_random_lines(drawn, at_random):
    mix = replace(drawn[0][0].mix, sequence="random") if at_random else drawn[0][0].mix
    stations = [replace(station, mix=mix, copies=copies) for station, copies in drawn]
    pairs = [(station, check_station(station, "s", Budget())) for station in stations]
    running = [pair for pair in pairs if pair[1].worst_time is not None]
    assume(running)
    line = CheckedLine(*zip(*running, strict=True))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cross_validation, "_CYCLES", (10, 40))
        patch.setattr("twin.simulate.statistics.sizes._USUAL_PARTS", 200)
        assert CrossValidation(Scenario("line", ()), line, Budget()).contradictions() == []


def test_a_simulator_that_ignores_a_copy_is_contradicted(validate, monkeypatch):
    stage = preparation.Stage
    monkeypatch.setattr(preparation, "Stage", lambda copies, *rest: stage(copies[:2], *rest))
    tasks = "tasks: [{id: a, time: 90}, {id: b, time: 1}]\n"
    result = validate(tasks + "stations: [{tasks: a, copies: 3}, {tasks: b}]")
    assert "a part every 45 s" in of_kind(result, "contradiction")[0].message


def test_a_simulator_that_swaps_the_products_is_contradicted(validate, monkeypatch):
    streams = preparation.product_streams
    monkeypatch.setattr(preparation, "product_streams", lambda *work: streams(*work)[::-1])
    assert (
        "cycles of A at S1 average 30 s"
        in of_kind(validate(OVERRUNNING), "contradiction")[0].message
    )
