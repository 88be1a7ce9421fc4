"""The checker against brute force, with every trace replayed on concrete clock values."""

import math
from fractions import Fraction
from random import Random

from hypothesis import given
from hypothesis import strategies as st

from tests.automata.reference import BruteForce
from tests.automata.toy_networks import ALL, CLOSED, LARGEST_CONSTANT, Generator, as_network
from twin.automata.answers import Extreme
from twin.automata.checker import verify

seeds = st.integers(0, 2**32)
ONE_SIDED = ("<", "<=", ">=", ">")


def example(seed, relations):
    random = Random(seed)
    generator = Generator(random, relations, differences=random.random() < 0.4)
    toy = generator.toy()
    return generator, toy, as_network(toy), BruteForce(toy, dense=relations != CLOSED)


def check_reachability(seed, relations):
    generator, toy, network, truth = example(seed, relations)
    predicates = [generator.predicate(toy) for _ in range(4)]
    together = verify(network, [f"E<> {p}" for p in predicates], traces=True)
    for predicate, answer in zip(predicates, together, strict=True):
        assert answer.satisfied == bool(truth.where(predicate))
        assert verify(network, [f"A[] not {predicate}"])[0].satisfied != answer.satisfied
        if answer.satisfied:
            assert truth.holds(truth.replay(answer.trace), predicate)
    return together


@given(seeds)
def test_closed_guards_agree_with_integer_time(seed):
    for answer in check_reachability(seed, CLOSED):
        if answer.trace:
            assert all(step.time.denominator == 1 for step in answer.trace.steps)


@given(seeds)
def test_strict_guards_agree_with_regions(seed):
    check_reachability(seed, ALL)


@given(seeds)
def test_deadlocks_agree_with_regions(seed):
    generator, toy, network, truth = example(seed, ALL)
    predicate = generator.predicate(toy)
    formulas = [f"E<> {predicate} && deadlock", f"E<> {predicate} && !deadlock", "A[] !deadlock"]
    stuck, live, never = verify(network, formulas, traces=True)
    assert never.satisfied != any(map(truth.is_deadlocked, truth.graph))
    for answer, wanted in ((stuck, True), (live, False)):
        assert answer.satisfied == (wanted in map(truth.is_deadlocked, truth.where(predicate)))
        if answer.satisfied:
            end = truth.replay(answer.trace)
            assert truth.holds(end, predicate)
            assert truth.is_deadlocked(truth.representative(end)) == wanted


@given(seeds)
def test_liveness_agrees_with_regions(seed):
    generator, toy, network, truth = example(seed, ALL)
    stay, cause = generator.predicate(toy, ONE_SIDED), generator.predicate(toy)
    formulas = [f"E[] {stay}", f"A<> !{stay}", f"{cause} --> !{stay}"]
    always, eventually, leads_to = verify(network, formulas, traces=True)
    lasting = truth.lasting(stay)
    assert always.satisfied == (truth.initial in lasting) != eventually.satisfied
    assert leads_to.satisfied == lasting.isdisjoint(truth.where(cause))
    for answer, has_run in ((always, always.satisfied), (leads_to, not leads_to.satisfied)):
        assert (answer.trace is not None) == has_run
        if has_run:
            assert truth.holds(truth.replay(answer.trace), stay)


@given(seeds)
def test_extremes_agree_with_regions(seed):
    generator, toy, network, truth = example(seed, ALL)
    predicate, tolerance = generator.predicate(toy), Fraction(1, 7)
    formulas = [f"{keyword}{{{predicate}}}: x[0], n" for keyword in ("sup", "inf")]
    answers = verify(network, formulas, traces=True, tolerance=tolerance)
    states = truth.where(predicate)
    for answer, best, rounded, beyond in zip(
        answers, (max, min), (math.ceil, math.floor), "><", strict=True
    ):
        assert answer.satisfied == bool(states)
        if not states:
            assert answer.extremes == (Extreme(None, False),) * 2
            continue
        clock, integer = answer.extremes
        assert integer == Extreme(best(state.n for state in states), True)
        seen = best(truth.time(state, 0) for state in states)
        if seen <= LARGEST_CONSTANT:
            assert clock == Extreme(rounded(seen), seen.denominator == 1)
        # Brute force does not tell larger values apart, so plain reachability has to.
        test = (
            "> 60" if clock.value is None else f"{beyond}{'=' * (not clock.attained)} {clock.value}"
        )
        (further,) = verify(network, [f"E<> {predicate} && x[0] {test}"])
        assert further.satisfied == (clock.value is None)
        if clock.value is not None:
            end = truth.replay(answer.trace)
            assert truth.holds(end, predicate)
            assert abs(truth.time(end, 0) - clock.value) <= (0 if clock.attained else tolerance)
