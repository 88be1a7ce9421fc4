"""Small stations, written briefly."""

from dataclasses import replace
from fractions import Fraction

from hypothesis import strategies as st

from twin.model.plans import Plan, Step
from twin.model.scenario import Break, LineSettings, Scenario, Shift, SimulationSettings
from twin.model.stations import Cell, Changeover, Failures, Machine, Station
from twin.model.tasks import Operation, Task
from twin.model.times import Empirical, Exponential, Fixed, Lognormal, Range, Time, Triangular
from twin.simulate import simulate_line


def time(value):
    """A number is a fixed time, and a pair is a range."""
    if isinstance(value, Time):
        return value
    if isinstance(value, tuple):
        return Range(*(Fraction(str(end)) for end in value))
    return Fixed(Fraction(str(value)))


def op(machine, length, mode=None, cost=0, id=None, after=""):
    return Operation(machine, time(length), mode, Fraction(cost), id, tuple(after.split()))


def task(id, *operations, after="", routes=None):
    return Task(id, Fraction(1), tuple(map(tuple, routes or [operations])), tuple(after.split()))


def switch(source, target, length, cost=0):
    return Changeover(source, target, time(length), Fraction(cost))


def station(*tasks, machines=(), planner="priority", execution="concurrent", cost_limit=None):
    """A machine that is used but not described has one unit, unless its name is `absent`."""
    used = {operation.machine for each in tasks for operation in each.operations}
    plain = sorted(used - {machine.name for machine in machines} - {"absent"})
    cell = Cell(execution, planner, cost_limit)
    return Station("S", tasks, (*machines, *map(Machine, plain)), cell)


def plan(*steps):
    """Each step is a task's id, then route, index and unit as digits: "a010"."""
    return Plan(tuple(Step(step[:-3], *map(int, step[-3:])) for step in steps))


def line(*lengths, buffer=0, failures=None, scrap=None, transfer=0):
    """Stations of one task each, or of none for None.

    `failures`, as (mtbf, mttr), and `scrap` are by position.
    """
    failures = {at: Failures(*map(time, pair)) for at, pair in (failures or {}).items()}
    return [
        Station(
            f"S{at + 1}",
            () if length is None else (Task.manual(f"t{at}", time(length)),),
            cell=Cell(planner="priority"),
            buffer_after=buffer,
            failures=failures.get(at),
            scrap=Fraction(str((scrap or {}).get(at, 0))),
            transfer_after=Fraction(transfer),
        )
        for at, length in enumerate(lengths)
    ]


def mixed(mix, *lengths, **options):
    """A `line` with a time for each product at each station."""

    def varied(built, own):
        (base,) = built.tasks
        variants = tuple(each and Task.manual(base.id, time(each)) for each in own)
        return replace(built, tasks=(replace(base, variants=variants),), mix=mix)

    return list(map(varied, line(*[1] * len(lengths), **options), lengths))


def copied(stations, *copies):
    return [replace(each, copies=count) for each, count in zip(stations, copies, strict=True)]


def shift(length, *breaks):
    return Shift(Fraction(length), tuple(Break(*map(Fraction, each)) for each in breaks))


def simulate(stations, seed=1, replications=10, parts=None, unit="s", precision=None, **options):
    """`target`, `paced` and `shift` go into the scenario, other options to `simulate_line`."""
    scenario = Scenario(
        "line",
        (),
        unit,
        options.pop("target", None),
        simulation=SimulationSettings(seed, replications, parts, precision),
        line=LineSettings(options.pop("paced", False), options.pop("shift", None)),
    )
    return simulate_line(scenario, stations, [None] * len(stations), **options)


def covers(estimate, value):
    return abs(estimate.mean - value) <= estimate.high - estimate.low


MINUTE = Exponential(Fraction(60))
FIXED_TIMES = [0, 0.1, 0.2, 0.3, 1]
READINGS = Empirical(tuple(map(Fraction, ("0.1", "0.2", "0.2", "1"))))
BOUNDED_TIMES = [*FIXED_TIMES, (0, 0.3), (0.2, 1), Triangular(*map(Fraction, (1, 2, 4))), READINGS]
ALL_TIMES = [*BOUNDED_TIMES, Exponential(Fraction(1)), Lognormal(Fraction(1), Fraction(1, 2))]


@st.composite
def planned_stations(draw, times=ALL_TIMES):
    """A station that may get stuck, and a plan if its planner needs one."""
    lengths = st.sampled_from(times)
    modes = st.sampled_from(draw(st.sampled_from([[None], [None, "x", "y", "z"]])))
    ring = tuple(switch(*pair, draw(lengths)) for pair in ("xy", "yz", "zx"))
    machines = {
        name: Machine(name, draw(st.integers(1, 2)), draw(modes), ring)
        for name in draw(st.sampled_from(["m", "mn"]))
    }
    tasks, steps = [], []
    for number in range(draw(st.integers(1, 4))):
        earlier = st.sampled_from(["", "", *(each.id for each in tasks)])
        waits = st.sampled_from(["", "", "", *(f"{each.id}.1" for each in tasks)])
        routes = [
            [
                op(
                    draw(st.sampled_from(list(machines))),
                    draw(lengths),
                    draw(modes),
                    id=f"t{number}.{index}",
                    after=draw(waits),
                )
                for index in range(draw(st.integers(1, 3)))
            ]
            for _ in range(draw(st.sampled_from([1, 1, 2])))
        ]
        tasks.append(task(f"t{number}", routes=routes, after=draw(earlier)))
        route = draw(st.integers(0, len(routes) - 1))
        steps += [
            Step(f"t{number}", route, index, draw(st.integers(0, machines[each.machine].count - 1)))
            for index, each in enumerate(routes[route])
        ]
    planner = draw(st.sampled_from(["priority", "any", "best"]))
    built = station(
        *draw(st.permutations(tasks)),
        machines=tuple(machines.values()),
        planner=planner,
        execution=draw(st.sampled_from(["concurrent", "sequential"])),
    )
    return built, Plan(tuple(steps)) if planner == "best" else None
