"""What variants come to, against formulas and lines worked out by hand."""

import math

import pytest

from tests.study.what_if_lines import CHAIN, LOPSIDED, TWO, ask
from twin import InputError
from twin.model.flow import Estimate
from twin.study.whatif import evaluation


def assignment(result):
    return ["".join(station.tasks) for station in result.stations]


def half(estimate):
    return (estimate.high - estimate.low) / 2


def test_a_buffer_sweep_follows_the_formula(tmp_path):
    text = TWO.replace("replications: 6, parts: 400", "replications: 10, parts: 3000")
    found = ask(tmp_path, text, set={"line.buffer": "0,1,2,5,10"})
    for places, variant in zip((0, 1, 2, 5, 10), found.variants, strict=True):
        exact = 60 * (places + 2) / (places + 3)
        assert variant.result.simulation.throughput_per_hour.mean == pytest.approx(exact, rel=0.02)
        assert variant.difference.mean == pytest.approx(
            exact - 40, abs=1.5 * half(variant.difference)
        )
    assert [variant.effect for variant in found.variants] == ["same", *["better"] * 4]
    assert (found.best.name, found.best.clear, found.exit_status) == ("line.buffer=10", True, 0)


def test_pairing_narrows_the_interval(tmp_path):
    found = ask(tmp_path, TWO, set={"simulation.seed": "1,2"}, scale={"a": 0.98})
    paired, unpaired = found.variants
    own = (half(each.simulation.throughput_per_hour) for each in (found.base, paired.result))
    assert half(paired.difference) < math.hypot(*own) / 10
    assert half(paired.difference) < half(unpaired.difference) / 10
    assert (paired.effect, unpaired.effect) == ("better", "unclear")


def test_variants_run_as_long_as_the_base(tmp_path):
    text = TWO.replace("replications: 6, parts: 400", "replications: 2")
    text += "    line: {failures: {mtbf: 1 h, mttr: 60}}\n"
    found = ask(tmp_path, text, set={"line.failures.mtbf": "4 h"})
    assert found.variants[0].result.simulation.parts == found.base.simulation.parts


def test_a_long_repair_in_the_pilot_does_not_part_a_variant_from_its_base(tmp_path):
    text = """
        tasks: [{id: a, time: {min: 52, max: 58}}, {id: b, time: {min: 41, max: 45}}]
        stations: [{tasks: a}, {tasks: b, failures: {mtbf: 1 h, mttr: 2 min}}]
        cell: {planner: priority}
        simulation: {parts: 500}
    """
    found = ask(tmp_path, text, set={"stations.S2.failures.mttr": "150..240:30"})
    assert [variant.effect for variant in found.variants] == ["worse"] * 4
    starts = [each.result.simulation.warm_up_parts for each in found.variants]
    assert starts == [found.base.simulation.warm_up_parts] * 4


def test_a_buffer_that_fills_slowly_gets_its_own_warm_up(tmp_path):
    text = TWO.replace("distribution: exponential, mean: 60", "min: 59, max: 61")
    (variant,) = ask(tmp_path, text, set={"line.buffer": 20}, scale={"a": 0.9}).variants
    assert variant.result.simulation.warm_up_parts >= 170  # One place in every 9 parts.


def test_one_replication_still_gives_an_interval(tmp_path):
    found = ask(tmp_path, TWO.replace("replications: 6", "replications: 1"), scale={"a": 0.98})
    assert found.variants[0].effect == "unclear"
    assert not found.best.clear


def test_a_variant_keeps_the_balanced_assignment_unless_asked(tmp_path):
    kept = ask(tmp_path, CHAIN, set={"tasks.a.time": 15})
    (variant,) = kept.variants
    assert assignment(kept.base) == assignment(variant.result) == ["ab", "cde"]
    assert (variant.assignment, variant.result.cycle_time) == ("kept", 35)
    assert (variant.result.verdict, kept.exit_status) == ("misses", 0)
    gain = 3600 / 35 - 120
    assert vars(variant.difference) == pytest.approx(vars(Estimate(gain, gain, gain)))
    (variant,) = ask(tmp_path, CHAIN, set={"tasks.a.time": 15}, rebalance=True).variants
    assert (variant.assignment, variant.result.verdict) == ("rebalanced", "meets")
    assert len(variant.result.stations) == 3


def test_another_target_rebalances_even_over_an_option(tmp_path):
    found = ask(tmp_path, CHAIN, cycle_time=60, set={"target.cycle_time": "20,30"})
    assert [len(each.stations) for each in (found.base, *(v.result for v in found.variants))] == [
        1,
        4,
        2,
    ]


def test_balanced_stations_can_be_addressed(tmp_path):
    (variant,) = ask(tmp_path, CHAIN, set={"stations.S1.buffer_after": 4}, scale={"S2": 2}).variants
    assert [(s.buffer_after, s.worst_time) for s in variant.result.stations] == [(4, 30), (0, 60)]
    with pytest.raises(InputError, match="Unknown station 'S3'"):
        ask(tmp_path, CHAIN, move={"e": "S3"})


def test_a_wrong_path_stops_before_any_work(tmp_path, monkeypatch):
    monkeypatch.setattr(evaluation, "Evaluation", None)
    with pytest.raises(InputError, match="Did you mean 'buffer_after'"):
        ask(tmp_path, CHAIN, set={"stations.S2.bufer_after": 1})


def test_a_move_that_breaks_precedence_misses_and_is_never_best(tmp_path):
    found = ask(tmp_path, LOPSIDED, move={"b": "S2"})
    (variant,) = found.variants
    assert (variant.assignment, variant.result.cycle_time) == ("edited", 30)
    assert variant.result.verdict == "misses"
    assert "must wait for b" in variant.result.problems[0].message
    assert found.best is None


def test_limited_moves_mend_a_new_rule_first(tmp_path):
    rule = {"rules": "[{task: b, station: 2}]"}
    for most, verdict, line in ((2, False, ["abcd", "e"]), (3, True, ["a", "bcde"])):
        (variant,) = ask(tmp_path, LOPSIDED, set=rule, max_moves=most).variants
        assert (variant.buildable, assignment(variant.result)) == (verdict, line)


def test_a_base_without_a_line_still_has_variants(tmp_path):
    found = ask(tmp_path, CHAIN, cycle_time=15, set={"tasks.b.time": 5})
    assert (found.base.verdict, found.variants[0].result.verdict) == ("misses", "meets")
    assert (found.variants[0].assignment, found.variants[0].difference) == ("rebalanced", None)
    assert "no output to compare with" in found.summary(width=200)
