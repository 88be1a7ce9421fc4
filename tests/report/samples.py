"""Results of every shape that a report must show. Their figures are made up."""

import random
from dataclasses import replace
from itertools import accumulate

from twin.model.flow import Estimate, LineFlow, ShiftOutput, StationFlow, WaterfallStep
from twin.model.results import (
    BalanceResult,
    Bar,
    Discrepancy,
    LoopStep,
    Mending,
    MixResult,
    Move,
    OtherLine,
    Problem,
    ProductTimes,
    Result,
    StationResult,
    TargetResult,
    TaskResult,
)

MARKUP = '<script>alert(1)</script> "><img src=x> [bold red]x[/] {{ 7 * 7 }} :smile: \x1b[31m'
KOREAN = "펌프 하우징 조립 라인"
CATEGORIES = ("value-added", "value-added", "value-added", "necessary", "waste")


def around(mean, half_width):
    return Estimate(mean, mean - half_width, mean + half_width)


def station(name, tasks, coarse, best, worst, **changes):
    checked = StationResult(
        name,
        tuple(tasks),
        coarse,
        "best",
        "concurrent",
        best_time=best,
        worst_time=worst,
        worst_time_bound=worst,
        proven=True,
        guaranteed=True,
        stuck=False,
        attained=True,
        transformation="isomorphic",
        states=1240,
        simulated_time=around((best + worst) / 2, (worst - best) / 97),
    )
    return replace(checked, **changes)


def flow(stations, cycle):
    flows = []
    for index, each in enumerate(stations):
        working = each.simulated_time.mean / cycle
        down = (1 - working) * 0.3 * (index % 2)
        blocked = (1 - working - down) * (1 - index / max(1, len(stations) - 1))
        starved = 1 - working - down - blocked
        times = each.simulated_time, each.simulated_time
        states = working, 0, blocked, starved, down, 0
        level = each.buffer_after * 0.7
        flows.append(StationFlow(each.name, *times, *states, 1 / len(stations), level, 0, 40, 0))
    return LineFlow(
        around(3600 / cycle, 0.31),
        around(cycle, 0.34),
        around(cycle, 0.34),
        around(len(stations), 0.1),
        around(len(stations) * cycle, 5),
        stations[0].name,
        tuple(flows),
        seed=1,
        replications=10,
        parts=5000,
        warm_up_parts=200,
        throughputs=(3600 / cycle,) * 10,
        shift=ShiftOutput(
            28800, 110, around(28800 / cycle, 2), 9, 440, 470, 450, around(0.8, 0.07)
        ),
        waterfall=waterfall(
            planned=cycle - 5, refinement=6, variation=-4, waiting=0.1, failures=2.9
        ),
    )


def waterfall(**sizes):
    return tuple(
        WaterfallStep(effect, level, 3600 / level, around(size, 0.2 if index > 2 else 0))
        for index, ((effect, size), level) in enumerate(
            zip(sizes.items(), accumulate(sizes.values()), strict=True)
        )
    )


def pump_line():
    tasks = (
        TaskResult("load", "Load housing", 12, ()),
        TaskResult("wash", "Wash and dry the housing", 40, ("load",)),
        TaskResult("bore", "Bore bearing seat", 35, ("wash",)),
        TaskResult("face", "Face flange", 22, ("wash",)),
        TaskResult("seal", "Press in shaft seal", 20, ("bore",)),
        TaskResult("test", "Leak test", 31, ("seal",)),
        TaskResult("label", "Label", 6, ("test",)),
    )
    bars = (
        Bar("bore", "bore.1", "robot", 1, 0, 0, 5),
        Bar("face", "face.1", "robot", 2, 0, 0, 8),
        Bar("bore", "bore.2", "mill", 1, 5, 6, 40),
        Bar("face", "face.2", "mill", 1, 40, 4, 58),
        Bar("face", "face.3", "robot", 1, 58, 0, 63),
    )
    stations = (
        station("S1", ["load", "wash"], 52, 52, 52),
        station("S2", ["bore", "face"], 57, 56, 63, worst_cycle=bars, buffer_after=2),
        station("S3", ["seal", "test", "label"], 57, 41, 48.5),
    )
    assignment = tuple(each.tasks for each in stations)
    return Result(
        "run",
        "Pump line",
        "s",
        "meets",
        "No cycle takes longer than 63 s, within the takt of 70 s.",
        target=TargetResult(cycle_time=70),
        balance=BalanceResult(7, 166, 3, 3, 57, 57, 0.9708, 0.0292, 5, ("S2",), assignment, 0.7905),
        cycle_time=63.0,
        cycle_time_bound=57.0,
        stations=stations,
        proposal=(
            station("Prepare", ["load", "wash", "face"], 74, 72, 78),
            station("Finish", ["bore", "seal", "test", "label"], 92, 80, 89),
        ),
        loop=(
            LoopStep(1, "S2", assignment[1], 57, 63, "exceeded", "The task times are corrected."),
            LoopStep(2, "S2", assignment[1], 63, 63, "confirmed", "The planned time holds."),
            LoopStep(2, "S3", assignment[2], 57, 48.5, "reduced", "Its machines overlap."),
        ),
        simulation=flow(stations, 62.4),
        discrepancies=(
            Discrepancy("loss", None, "Waiting costs 2.9 s a part.", 2.9, "Add a buffer after S1."),
            Discrepancy("estimate", "S2", "Changeovers were left out.", 6, "Plan with 63 s."),
            Discrepancy("estimate", "S3", "The test overlaps the pressing.", -8.5),
        ),
        tasks=tasks,
        notes=("Failures are simulated, and are no part of the checked times.",),
    )


def with_critical(result, **changes):
    first, critical, last = result.stations
    return replace(result, stations=(first, replace(critical, **changes), last))


def contradicted():
    result = pump_line()
    found = Discrepancy("contradiction", "S2", "A simulated cycle took 66 s, beyond 63 s.", 3)
    return replace(result, discrepancies=(*result.discrepancies, found))


def stuck():
    result = replace(pump_line(), verdict="misses", reason="S2 can get stuck.", cycle_time=None)
    return with_critical(
        replace(result, simulation=None, discrepancies=(), proposal=None),
        best_time=None,
        worst_time=None,
        stuck=True,
        simulated_time=None,
        worst_cycle=result.stations[1].worst_cycle[:3],
        explanation="The mill has no changeover from finish to rough.",
    )


def undecided(worst_time=75):
    result = replace(pump_line(), verdict="undecided", reason="The check of S2 did not finish.")
    result = replace(result, cycle_time=worst_time, proposal=None)
    return with_critical(result, proven=False, worst_time=worst_time, planner="any")


def unbounded():
    result = replace(pump_line(), reason="The mean cycle is within the takt.", proposal=None)
    first, critical, last = result.simulation.stations
    flows = (first, replace(critical, over_takt=0.123), last)
    result = replace(result, simulation=replace(result.simulation, stations=flows))
    return with_critical(result, guaranteed=False)


def unchecked(command):
    result = pump_line()
    stations = tuple(
        StationResult(each.name, each.tasks, each.coarse_time, "best", "concurrent")
        for each in result.stations
    )
    part = {"balance": "balance", "simulate": "simulation"}[command]
    computed = {part: getattr(result, part), "target": result.target, "tasks": result.tasks}
    return Result(command, result.name, "s", "meets", "It fits.", stations=stations, **computed)


def no_line():
    reason = "Task bore takes 35 s, longer than the takt."
    return Result("run", "Pump line", "s", "misses", reason, target=TargetResult(cycle_time=30))


def validated():
    """The pump line as a proposal, against a takt of 60 s and with a task too early."""
    result = pump_line()
    first, second, last = result.stations
    stations = (
        replace(first, tasks=("load", "wash", "seal")),
        second,
        replace(last, tasks=("test",)),
    )
    return replace(
        result,
        command="validate",
        verdict="misses",
        target=TargetResult(cycle_time=60),
        stations=stations,
        proposal=None,
        loop=None,
        station_bound=3,
        problems=(
            Problem("placement", None, "Task seal (at S1) must wait for bore (at S2)."),
            Problem("placement", None, "Task label is at no station."),
            Problem("coarse time", "S2", "On the coarse times it takes 61 s."),
            Problem("checked time", "S2", "On the checked times it takes up to 63 s."),
            Problem("coarse time", "S3", "The check clears it.", blocking=False),
        ),
        mending=Mending(
            "2 changes mend it.", True, 2, (Move("seal", "S1", "S3"), Move("label", None, "S3")), 59
        ),
        best_same_size=OtherLine(3, 57, result.stations),
    )


def mixed():
    """Two copies of S2, at which the product Large outlasts the takt."""
    result = pump_line()
    times = (ProductTimes("Small", 90, 100, 110), ProductTimes("Large", 150, 160, 170))
    changes = {"best_time": 100, "worst_time": 170, "worst_time_bound": 170, "products": times}
    result = with_critical(result, copies=2, mix_time=125, worst_product="Large", **changes)
    mix = MixResult(("Small", "Large"), (0.75, 0.25), "mean", "level")
    return replace(result, mix=mix, cycle_time=85, mix_cycle_time=62.5, station_bound=4)


def generated(station_count, tasks_each, name=lambda text: text):
    """`name` dresses up every text that comes from a user."""
    draw = random.Random(1)
    tasks, stations = [], []
    for position in range(1, station_count + 1):
        own, bars, load = [], [], 0
        for _ in range(tasks_each):
            number, time = len(tasks) + len(own) + 1, draw.randint(8, 14)
            earlier = {number - draw.choice(steps) for steps in ((1, 1, 2, 4), (1, 1, 1, 7, 40))}
            after = tuple(name(f"t{each}") for each in sorted(earlier) if each > 0)
            category = draw.choice(CATEGORIES)
            own.append(
                TaskResult(name(f"t{number}"), name(f"Task {number}"), time, after, category)
            )
            bars.append(Bar(own[-1].id, name("1"), name("operator"), 1, load, 0, load + time))
            load += time
        ids = [task.id for task in own]
        changes = {
            "worst_cycle": tuple(bars),
            "planned_cycle": tuple(bars),
            "explanation": name("Checked."),
        }
        stations.append(station(name(f"S{position}"), ids, load, load - 4, load, **changes))
        tasks += own
    cycle = max(each.worst_time for each in stations)
    return Result(
        "run",
        name("Long line"),
        "s",
        "meets",
        name("It fits."),
        target=TargetResult(cycle_time=cycle + 2),
        cycle_time=cycle,
        stations=tuple(stations),
        proposal=tuple(stations[:2]),
        loop=tuple(
            LoopStep(1, each.name, each.tasks, cycle, cycle, "confirmed", name("It holds."))
            for each in stations
        ),
        simulation=flow(stations, cycle + 1),
        discrepancies=tuple(
            Discrepancy("loss", each.name, name("It waits."), 1, name("Add a buffer."))
            for each in stations
        ),
        tasks=tuple(tasks),
        notes=(name("A note."),),
    )


SAMPLES = {
    "pump-line": pump_line(),
    "contradicted": contradicted(),
    "stuck": stuck(),
    "undecided": undecided(),
    "no-upper-bound": undecided(None),
    "unbounded": unbounded(),
    "balance": unchecked("balance"),
    "simulate": unchecked("simulate"),
    "no-line": no_line(),
    "validated": validated(),
    "mixed": mixed(),
    "crowded": generated(2, 40),
    "tiny": generated(1, 3),
    "medium": generated(14, 4),
    "huge": generated(200, 5),
    "markup": generated(3, 2, lambda text: f"{text} {MARKUP}"),
    "korean": generated(5, 3, lambda text: f"{KOREAN} {text}"),
    "long-names": generated(4, 3, lambda text: text + "W" * 200),
}
