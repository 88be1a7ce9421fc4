"""Lists the loads of an open station that are maximal, tight enough and not dominated."""

from twin.balance.search.kernels.bits import ONE, any_between, flip, lowest
from twin.balance.search.kernels.instance import MEASURES, Instance, is_ready
from twin.balance.search.kernels.jit import inline
from twin.balance.search.kernels.shortlist import Shortlist, admit, threshold
from twin.balance.search.kernels.station import Station


@inline
def list_loads(instance: Instance, station: Station, shortlist: Shortlist, steps: int) -> bool:
    """Offers at most one load a step. True after the last; otherwise a further call goes on.

    `spare` is the most idle time that the finished load may have.
    """
    cursor, times, left = station.cursor[0], instance.times, station.left
    end, count, place, depth = cursor["end"], cursor["count"], cursor["place"], cursor["depth"]
    room, spare, score = cursor["room"], cursor["spare"], cursor["score"]
    bar, step = threshold(shortlist), 0
    while step < steps and depth >= 0:
        step += 1
        while place < count and not _can_take(instance, station, station.tasks[place], room):
            place = station.skips[place]
        if _promising(instance, station, place, room, spare, bar - score):
            if place < count:
                task, frame = station.tasks[place], station.frames[depth]
                frame["place"], frame["spare"], frame["score"] = place, spare, score
                flip(left, task)
                spare = _undominated(instance, station, task, place, spare)
                room -= times[task]
                score -= times[task] + station.bonuses[end, task]
                place, depth = place + 1, depth + 1
                continue
            if room <= spare and score < bar and _acceptable(instance, station, depth, room):
                admit(shortlist, left, score, cursor["parent"])
                bar = threshold(shortlist)
                cursor["effort"] += 5
        depth -= 1
        if depth >= 0:
            frame = station.frames[depth]
            task = station.tasks[frame["place"]]
            flip(left, task)
            room += times[task]
            # A load that has room for a task that it passed over is not maximal.
            spare = min(frame["spare"], times[task] - 1)
            place, score = station.skips[frame["place"]], frame["score"]
    cursor["place"], cursor["depth"] = place, depth
    cursor["room"], cursor["spare"], cursor["score"] = room, spare, score
    cursor["effort"] += 2 * step
    return bool(depth < 0)


@inline
def _can_take(instance: Instance, station: Station, task: int, room: int) -> bool:
    end = station.cursor[0]["end"]
    return bool(instance.times[task] <= room) and is_ready(instance, end, task, station.left)


@inline
def _promising(
    instance: Instance, station: Station, place: int, room: int, spare: int, margin: float
) -> bool:
    """Whether the candidates from this place on may fill the room, and beat the threshold."""
    affordable = margin + room + station.best_bonuses[place, room >> station.coarseness]
    if spare < 0 or affordable <= 0:
        return False
    least = max(0, room - (spare if spare <= affordable else int(affordable)))
    return any_between(station.sums[place], least >> instance.grain, room >> instance.grain)


@inline
def _acceptable(instance: Instance, station: Station, depth: int, idle: int) -> bool:
    """Whether a finished load leaves the later stations a chance, and is not dominated."""
    for measure in range(1, MEASURES):
        need = station.needs[measure]
        for taken in range(depth if need > 0 else 0):
            need -= instance.weights[station.tasks[station.frames[taken]["place"]], measure]
        if need > 0:
            return False
    for taken in range(depth):
        task = station.tasks[station.frames[taken]["place"]]
        if _undominated(instance, station, task, station.cursor[0]["count"], idle) < idle:
            return False
    return True


@inline
def _undominated(instance: Instance, station: Station, task: int, place: int, spare: int) -> int:
    """Jackson's rule: the load must have no room to swap the task for one that dominates it.

    Returns the idle time that this allows, judging by the candidates before `place`.
    """
    end = station.cursor[0]["end"]
    dominators = instance.dominators[end, task]
    for index in range(len(dominators)):
        word = dominators[index] & station.candidates[index] & station.left[index]
        while word:
            rival = 64 * index + lowest(word)
            word &= word - ONE
            longer = instance.times[rival] - instance.times[task]
            if longer > spare:
                return spare
            if station.places[rival] < place and is_ready(instance, end, rival, station.left):
                return int(longer - 1)
    return spare
