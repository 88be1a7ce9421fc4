"""Small lines for the tests of balancing."""

import random
from fractions import Fraction

from twin.model.scenario import Scenario, Target
from twin.model.stations import Machine, Station
from twin.model.tasks import OPERATOR, Operation, Task
from twin.model.times import Fixed

PLAIN = Station("plain")
WITH_MILL = Station("milling", machines=(Machine(OPERATOR), Machine("mill")))


def task(id, time, after=(), machine=OPERATOR, waits=()):
    """Its one operation has the task's id, and waits for the operations in `waits`."""
    operation = Operation(machine, Fixed(Fraction(time)), id=id, after=tuple(waits))
    return Task(id, Fraction(time), ((operation,),), tuple(after))


def line(*tasks, takt=None, stations=None, **fields):
    target = Target(None if takt is None else Fraction(takt), stations)
    return Scenario("test", tasks, target=None if target == Target() else target, **fields)


def random_tasks(count, seed, shortest=1, longest=100):
    rng = random.Random(seed)
    return [
        task(
            f"t{number}",
            rng.randint(shortest, longest),
            [f"t{other}" for other in range(max(0, number - 20), number) if rng.random() < 0.06],
        )
        for number in range(count)
    ]
