"""What a sweep reuses, keeps and survives."""

import os
import subprocess
import sys
from dataclasses import replace

import psutil
import pytest

from tests.data import ROOT
from tests.study.what_if_lines import LOPSIDED, TWO, ask, results
from twin.model.budget import Budget
from twin.study import checking, cross_validation
from twin.study.whatif import edition, evaluation, jobs, workers

SWEEP = {"line.buffer": "1..3"}


def entries(out):
    return sorted((out / ".what-if").iterdir())


def spy(monkeypatch, module, name):
    """The tasks of each station that the function is called for."""
    seen, function = [], getattr(module, name)

    def record(station, *arguments, **options):
        seen.append([(task.id, task.time) for task in station.tasks])
        return function(station, *arguments, **options)

    monkeypatch.setattr(module, name, record)
    return seen


def test_each_station_is_checked_and_cross_validated_once(tmp_path, monkeypatch):
    checked = spy(monkeypatch, checking, "check_station")
    replayed = spy(monkeypatch, cross_validation, "replay")
    ask(tmp_path, TWO, set=SWEEP, scale={"b": "1,0.5"})
    assert checked == replayed == [[("a", 60)], [("b", 60)], [("b", 30)]]


def test_a_contradiction_at_a_new_station_shows_in_every_variant(tmp_path, monkeypatch):
    check_station = checking.check_station

    def wrong_if_new(station, *arguments):
        check = check_station(station, *arguments)
        return replace(check, worst_time=check.worst_time - (station.coarse_time == 20))

    monkeypatch.setattr(checking, "check_station", wrong_if_new)
    found = ask(tmp_path, LOPSIDED, set={"line.buffer": "1,2"}, scale={"e": 2})
    assert [v.result.exit_status for v in found.variants] == [4, 4]
    assert (found.base.exit_status, found.exit_status) == (1, 4)
    assert "do not trust" in found.summary()


def test_a_repeat_loads_no_solver_and_starts_no_worker(tmp_path):
    ask(tmp_path, TWO, set=SWEEP, out=tmp_path)
    script = (
        "import sys, twin\n"
        f"found = twin.what_if(sys.argv[1], set={SWEEP}, out=sys.argv[2], jobs=2)\n"
        "print(found.reused, *{'numba', 'ortools', 'simpy', 'loky', 'pandas'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, tmp_path / "line.yaml", tmp_path]
    assert subprocess.check_output(command, text=True, cwd=ROOT).split() == ["4"]


def test_damaged_entries_are_computed_again(tmp_path):
    first = ask(tmp_path, TWO, set=SWEEP, out=tmp_path)
    cut, altered, other, intact = entries(tmp_path)
    cut.write_bytes(cut.read_bytes()[:100])
    altered.write_bytes(altered.read_bytes().replace(b'"cycle_time": 60', b'"cycle_time": 61'))
    other.write_bytes(intact.read_bytes())
    second = ask(tmp_path, TWO, set=SWEEP, out=tmp_path)
    third = ask(tmp_path, TWO, set=SWEEP, out=tmp_path)
    assert (second.reused, third.reused) == (1, 4)
    assert results(first) == results(second) == results(third)


def test_another_seed_or_version_reuses_nothing(tmp_path, monkeypatch):
    ask(tmp_path, LOPSIDED, set=SWEEP, out=tmp_path)
    assert ask(tmp_path, LOPSIDED, set=SWEEP, out=tmp_path, seed=2).reused == 0
    monkeypatch.setattr(edition, "edition", lambda: "later")
    assert ask(tmp_path, LOPSIDED, set=SWEEP, out=tmp_path).reused == 0


def test_an_interrupted_sweep_keeps_what_is_finished_and_resumes(tmp_path):
    def interrupt(message):
        if message == "Variants: 1 of 3 done":
            raise KeyboardInterrupt

    stopped = ask(tmp_path, TWO, set=SWEEP, out=tmp_path, progress=interrupt)
    assert [v.status for v in stopped.variants] == ["complete", "cut off", "cut off"]
    assert stopped.exit_status == 3
    resumed = ask(tmp_path, TWO, set=SWEEP, out=tmp_path)
    assert (resumed.reused, resumed.exit_status) == (2, 0)
    assert results(resumed) == results(ask(tmp_path, TWO, set=SWEEP))


def test_a_result_that_a_limit_cut_short_is_not_kept(tmp_path, monkeypatch):
    simulate_line = evaluation.simulate_line

    def briefly(scenario, stations, *arguments, budget, **options):
        hurried = budget.share(0, at_least=0.3) if stations[0].buffer_after else budget
        return simulate_line(scenario, stations, *arguments, budget=hurried, **options)

    monkeypatch.setattr(evaluation, "simulate_line", briefly)
    endless = {"line.buffer": 1, "simulation.replications": 10_000}
    found = ask(tmp_path, TWO, set=endless, out=tmp_path)
    assert (found.variants[0].status, found.exit_status) == ("cut off", 3)
    assert len(entries(tmp_path)) == 1


def test_without_a_limit_each_variant_has_its_own_minute(tmp_path, monkeypatch):
    given, answer = [], jobs.answer

    def record(job, budget):
        given.append(budget.seconds_left)
        return answer(job, budget)

    monkeypatch.setattr(jobs, "answer", record)
    ask(tmp_path, LOPSIDED, set={"line.buffer": "1..6"})
    assert min(given) > 59
    ask(tmp_path, LOPSIDED, set={"line.buffer": "1..6"}, time_limit=60)
    assert given[6] < 23


def test_shares_that_prove_too_short_grow(tmp_path, monkeypatch):
    answer = jobs.answer

    def needs_100_seconds(job, budget):
        found = answer(job, budget)
        return found if budget.seconds_left > 100 else replace(found, status="cut off")

    monkeypatch.setattr(jobs, "answer", needs_100_seconds)
    found = ask(tmp_path, LOPSIDED, set={"line.buffer": "1..6"}, time_limit=200)
    assert [v.status for v in found.variants][:2] == ["cut off", "complete"]


def test_a_changed_task_table_reuses_nothing(tmp_path):
    text, table = "    tasks: tasks.csv\n    target: {stations: 2}\n", tmp_path / "tasks.csv"
    for time, reused in ((20, 0), (30, 0), (20, 2)):
        table.write_text(f"id,time,after\na,10,\nb,{time},a\n", encoding="utf-8")
        found = ask(tmp_path, text, scale={"b": 2}, out=tmp_path)
        assert (found.reused, found.variants[0].result.cycle_time) == (reused, 2 * time)


def test_a_failing_variant_loses_no_other(tmp_path):
    found = ask(tmp_path, LOPSIDED, scale={"*": "0,2"}, set={"line.scrap": "0.999,0"})
    failed = found.variants[1]
    assert (failed.status, found.exit_status) == ("failed", 3)
    assert "Fewer than 1 in" in failed.result.reason
    assert found.variants[3].result.cycle_time == 100


def answer_or_die(job, seconds):
    if job.question.scenario.default_station.buffer_after == 2:
        psutil.Process(os.getpid()).kill()
    return jobs.answer(job, Budget.of(seconds))


@pytest.mark.skipif(os.cpu_count() < 2, reason="needs two cores")
def test_processes_give_the_same_results_and_one_that_dies_loses_no_other(tmp_path, monkeypatch):
    import cloudpickle

    monkeypatch.setattr(workers.jobs, "answer_within", answer_or_die)
    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    base, variants = results(ask(tmp_path, TWO, set=SWEEP, jobs=2))
    assert variants.pop(1)["status"] == "failed"
    assert (base, variants) == results(ask(tmp_path, TWO, set={"line.buffer": "1,3"}))
