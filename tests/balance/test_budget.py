import _thread
import subprocess
import sys

import pytest

from tests.balance.lines import line, random_tasks, task
from tests.data import CASES
from twin.balance import balance_line, solve
from twin.balance.cpsat.attempt import Attempt
from twin.model.budget import Budget
from twin.model.errors import LimitError
from twin.model.rules import Allowed, Apart

HARD = line(*random_tasks(600, seed=3, shortest=250, longest=750), takt=1000)


@pytest.mark.parametrize("target", [{"takt": 150}, {"stations": 200}])
def test_a_thousand_tasks_get_a_fair_line_with_no_time_at_all(target):
    balance = balance_line(line(*random_tasks(1000, seed=1), **target), Budget.of(0))
    assert len(balance.assignment) <= 1.1 * balance.station_bound
    assert balance.cycle_time <= 1.1 * balance.cycle_time_bound


def test_a_limit_leaves_a_gap_and_progress_shows_it():
    messages = []
    balance = balance_line(HARD, Budget.of(0.5, jobs=2, progress=messages.append))
    assert balance.station_bound < len(balance.assignment)
    assert any(f"best {len(balance.assignment)}, bound " in message for message in messages)


def test_a_limit_before_any_line_is_not_taken_for_a_proof(monkeypatch):
    # The priority rules put the long task first, where it shuts the short one out.
    rules = Allowed("long", (1, 3)), Allowed("short", (1, 3)), Allowed("last", (3,))
    scenario = line(
        task("long", 9),
        task("short", 1),
        task("last", 1),
        takt=10,
        rules=(*rules, Apart(("long", "short")), Apart(("short", "last"))),
    )
    with pytest.raises(LimitError):
        balance_line(scenario, Budget.of(0))
    monkeypatch.setattr(solve, "EXACT_BACK_ENDS", ())  # a second try is enough
    assert balance_line(scenario, Budget()).assignment == (("short",), (), ("long", "last"))


def test_ctrl_c_in_cp_sat_keeps_the_best_line(monkeypatch):
    run, presses = Attempt.run, [_thread.interrupt_main]

    def run_and_press(attempt, budget):
        finding = run(attempt, budget)
        if presses:
            presses.pop()()
        return finding

    monkeypatch.setattr(Attempt, "run", run_and_press)
    monkeypatch.setattr(solve, "EXACT_BACK_ENDS", solve.EXACT_BACK_ENDS[-1:])
    budget = Budget()
    scenario = line(*random_tasks(120, seed=3, shortest=250, longest=600), takt=1000)
    balance = balance_line(scenario, budget)
    assert budget.interrupted.is_set()
    assert balance.station_bound < len(balance.assignment)


@pytest.mark.parametrize("seed", range(3))
def test_the_number_of_jobs_does_not_change_the_line(seed):
    scenario = line(*random_tasks(22, seed), stations=6)
    assert len({balance_line(scenario, Budget(jobs=jobs)) for jobs in (1, 2, 4)}) == 1


def test_no_solver_is_loaded_where_the_first_line_meets_the_bounds():
    program = """
import sys
from fractions import Fraction
from twin.balance import balance_line
from twin.model.budget import Budget
from twin.model.scenario import Scenario, Target
from twin.model.tasks import Task
from twin.model.times import Fixed
tasks = tuple(Task.manual(id, Fixed(Fraction(5))) for id in "abcd")
balance_line(Scenario("", tasks, target=Target(Fraction(10))), Budget())
sys.exit("ortools" in sys.modules or "numba" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_the_hash_seed_does_not_change_the_line(monkeypatch):
    program = """
import pathlib, sys
from twin.balance import balance_line
from twin.model.budget import Budget
from twin.readers import read_scenario
print(balance_line(read_scenario(pathlib.Path(sys.argv[1])), Budget()))
"""
    command = [sys.executable, "-c", program, CASES / "rules" / "rules-4.yaml"]
    outputs = set()
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        outputs.add(subprocess.check_output(command))
    assert len(outputs) == 1
