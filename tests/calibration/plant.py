"""A plant to take logs from. It shares nothing with twin.simulate."""

from datetime import datetime, timedelta

import numpy as np

MEANS = (50, 52, 48, 51, 49)
MONDAY = datetime(2025, 6, 16, 6)

# Each is how the scenario writes a time of some mean, and how the plant draws it.
LAWS = {
    "fixed": (lambda m: f"{m}", lambda rng, n: np.ones(n)),
    "range": (
        lambda m: f"{{min: {0.9 * m:g}, max: {1.1 * m:g}}}",
        lambda rng, n: rng.uniform(0.9, 1.1, n),
    ),
    "lognormal": (
        lambda m: f"{{distribution: lognormal, mean: {m}, sd: {0.2 * m:g}}}",
        lambda rng, n: rng.lognormal(-np.log(1.04) / 2, np.log(1.04) ** 0.5, n),
    ),
    "exponential": (
        lambda m: f"{{distribution: exponential, mean: {m}}}",
        lambda rng, n: rng.exponential(1, n),
    ),
}


def scenario(law, buffer=1, failures=None, more="", means=MEANS):
    tasks = "".join(f"  - {{id: t{i}, time: {LAWS[law][0](m)}}}\n" for i, m in enumerate(means, 1))
    stations = "".join(f"  - {{tasks: [t{i}]}}\n" for i in range(1, len(means) + 1))
    fails = f", failures: {{mtbf: {failures[0]}, mttr: {failures[1]}}}" if failures else ""
    return (
        f"format: 1\nname: Line\ntasks:\n{tasks}stations:\n{stations}"
        f"line: {{buffer: {buffer}{fails}}}\n{more}"
    )


def work_times(law, parts, seed, factors=None, failures=None, means=MEANS):
    """By part and station. `factors` slows stations down, by their position from 0."""
    rng = np.random.default_rng(seed)
    scales = [mean * (factors or {}).get(position, 1) for position, mean in enumerate(means)]
    times = np.column_stack([scale * LAWS[law][1](rng, parts) for scale in scales])
    if failures:
        times += rng.gamma(rng.poisson(times / failures[0]), failures[1])
    return times


def flow(times, buffer=1, handover=0):
    """Rows of part, station, start, end of the work, and exit, under blocking after service."""
    parts, stations = times.shape
    left, rows = [[0.0] * stations for _ in range(parts)], []
    for part, own in enumerate(times.tolist()):
        for at, time in enumerate(own):
            start = max(left[part][at - 1] if at else 0, left[part - 1][at] if part else 0)
            ahead = part - buffer - 1
            room = left[ahead][at + 1] + handover if at + 1 < stations and ahead >= 0 else 0
            left[part][at] = max(start + time, room)
            rows.append((f"P{part}", f"S{at + 1}", start, start + time, left[part][at]))
    return rows


def processing_log(rows, stamp=lambda time: f"{time:.3f}"):
    lines = (f"{part},{at},{stamp(start)},{stamp(end)}\n" for part, at, start, end, _ in rows)
    return "part,station,start,end\n" + "".join(lines)


def event_log(rows, stamp=lambda time: f"{time:.3f}"):
    lines = (
        f"{part},{at},entry,{stamp(start)}\n{part},{at},exit,{stamp(left)}\n"
        for part, at, start, _, left in rows
    )
    return "part,station,event,time\n" + "".join(lines)


def in_shifts(time, lunch=0):
    """An ISO stamp, to the second, of a plant that stops where it is after 2 h a day."""
    days, rest = divmod(round(time), 7200)
    return (MONDAY + timedelta(days=days, seconds=rest + lunch * (rest > 3600))).isoformat()
