"""Quick proofs that no line with copies lies within an aim's limits."""

from fractions import Fraction

from twin.balance.bounds import lower_bound
from twin.balance.copies.aim import Aim, Standing
from twin.balance.copies.allowance import copies_for


def raise_bound(standing: Standing) -> None:
    aim, high = standing.aim, standing.to_beat
    while standing.bound <= high:
        middle = aim.midway(standing.bound, high)
        if _refuted(aim.capped(middle)):
            standing.refute(middle)
        else:
            high = aim.below(middle)


def _refuted(aim: Aim) -> bool:
    problem, allowance = aim.problem, aim.allowance
    per_station = max(Fraction(aim.capacity(count), count) for count in allowance.counts)
    widest = aim.capacity(allowance.most)
    if problem.work > aim.stations * per_station or max(problem.times) > widest:
        return True
    # No two of these tasks share a position, however many copies it has.
    alone = [copies_for(time, aim.cycle) for time in problem.times if 2 * time > widest]
    if aim.added is not None and not allowance.fixed:
        needed = max(sum(alone) - len(alone), copies_for(max(problem.times), aim.cycle) - 1)
        if needed > aim.added:
            return True
    return sum(alone) > aim.stations or lower_bound(aim.relaxed) > 0
