"""Quick proofs that no line lies within a goal's limits (Scholl 1999, chapter 2)."""

from collections.abc import Sequence

from twin.balance.goal import Goal


def lower_bound(goal: Goal) -> int:
    """No line has a smaller value. It is past the goal's ceiling if there is no line at all."""
    high = goal.ceiling + 1
    low = first = min(_by_work(goal), high)
    while low < high:
        trial = min(2 * low - first, (low + high) // 2)  # The answer is usually near the first.
        if _refuted(goal.capped(trial)):
            low = trial + 1
        else:
            high = trial
    return low


def station_bound(times: Sequence[int], cycle: int) -> int:
    """The best of LB1 (total work), LB2 (tasks over half a cycle) and LB3 (over a third)."""
    if not any(times):
        return 1
    return max(
        _spread(sum(times), cycle),
        _spread(sum(halves(time, cycle) for time in times), 2),
        _spread(sum(sixths(time, cycle) for time in times), 6),
    )


def windows(goal: Goal) -> list[int]:
    """As bits, the positions that conditions and the work before and after leave each task."""
    problem = goal.problem
    bits = [allowed & ((1 << goal.stations) - 1) for allowed in problem.allowed]
    for task in problem.tasks:
        bits[task] &= -1 << (_spread(problem.heads[task], goal.cycle) - 1)
        for before in problem.predecessors[task]:
            bits[task] &= -(bits[before] & -bits[before])  # from its lowest bit upwards
    for task in reversed(problem.tasks):
        end = goal.stations + 1 - _spread(problem.tails[task], goal.cycle)
        end = min([end, *(bits[after].bit_length() for after in problem.successors[task])])
        bits[task] &= (1 << max(end, 0)) - 1
    return bits


def _by_work(goal: Goal) -> int:
    times = goal.problem.times
    if goal.objective == "cycle":
        return max(_crowded_load(times, goal.stations), -(-goal.problem.work // goal.stations))
    return station_bound(times, goal.cycle) if goal.objective == "stations" and goal.cycle else 0


def _refuted(goal: Goal) -> bool:
    problem = goal.problem
    return (
        goal.stations < problem.fewest_stations
        or goal.cycle < _crowded_load(problem.times, goal.stations)
        or goal.stations < station_bound(problem.times, goal.cycle)
        or any(_too_much_in_steps(goal, step) for step in problem.common_steps)
        or not all(windows(goal))
    )


def _too_much_in_steps(goal: Goal, step: int) -> bool:
    """Mixed-integer rounding: a time's odd ticks weigh only where they exceed those of the cycle.

    No tasks weigh more than their sum does, so no station weighs more than the cycle.
    """
    odd = goal.cycle % step

    def weight(time: int) -> int:
        return time // step * (step - odd) + max(0, time % step - odd)

    return sum(map(weight, goal.problem.times)) > goal.stations * weight(goal.cycle)


def _crowded_load(times: Sequence[int], stations: int) -> int:
    """Some station holds k + 1 of the k × stations + 1 longest tasks, for every k from 0."""
    longest = sorted(times, reverse=True)
    return max(
        sum(longest[last - k : last + 1]) for k, last in enumerate(range(0, len(times), stations))
    )


def halves(time: int, cycle: int) -> int:
    """A weight such that no station's tasks weigh more than 2."""
    return 2 if 2 * time > cycle else int(2 * time == cycle)


def sixths(time: int, cycle: int) -> int:
    """A weight such that no station's tasks weigh more than 6."""
    if 3 * time >= 2 * cycle:
        return 6 if 3 * time > 2 * cycle else 4
    if 3 * time >= cycle:
        return 3 if 3 * time > cycle else 2
    return 0


def _spread(amount: int, capacity: int) -> int:
    """The stations that an amount needs, which is at least one."""
    return -(-amount // capacity) if amount else 1
