from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from tests.report import samples
from twin.model.results import Bar, TaskResult
from twin.report.findings.critical_path import decisive_tasks

JOBS = st.lists(
    st.tuples(st.integers(1, 4), st.sampled_from("abc"), st.sets(st.integers(0, 6), max_size=2)),
    min_size=1,
    max_size=7,
)


def schedule(tasks, machines):
    """Each task in its turn on its machine, as early as it can."""
    free, ends, bars = {}, {}, []
    for task, machine in zip(tasks, machines, strict=True):
        start = max([free.get(machine, 0), *(ends[id] for id in task.after)])
        free[machine] = ends[task.id] = start + task.time
        bars.append(Bar(task.id, "1", machine, 1, start, 0, ends[task.id]))
    return tuple(bars)


@given(JOBS)
def test_a_task_is_decisive_just_if_shortening_it_shortens_the_cycle(jobs):
    machines = [machine for _, machine, _ in jobs]
    tasks = [
        TaskResult(str(index), "", time, tuple(str(each) for each in after if each < index))
        for index, (time, _, after) in enumerate(jobs)
    ]

    def cycle(quicker=None):
        changed = [replace(t, time=t.time - 0.5) if t is quicker else t for t in tasks]
        return max(bar.end for bar in schedule(changed, machines))

    ids, bars = [task.id for task in tasks], schedule(tasks, machines)
    station = samples.station("S1", ids, 0, 0, cycle(), worst_cycle=bars)
    assert set(decisive_tasks(station, tasks)) == {t for t in tasks if cycle(t) < cycle()}
