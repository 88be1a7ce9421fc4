"""Threads, Ctrl-C, memory, patience and the first compilation."""

import os
import shutil
import subprocess
import sys
import threading

import pytest
from numba.core import event

from tests.balance.lines import line, random_tasks
from tests.data import ROOT
from twin.balance import balance_line, solve, stages
from twin.balance.search import driver, exact, first_use
from twin.balance.search.beams import Beams
from twin.balance.search.kernels.beam import advance_beam
from twin.balance.search.kernels.memory import move_nodes
from twin.balance.search.kernels.packing import advance_packing
from twin.balance.search.kernels.tightening import find_tails, raise_times
from twin.balance.search.kernels.tree import advance_tree
from twin.model.budget import Budget

OPEN = line(*random_tasks(600, seed=3, shortest=250, longest=750), takt=1000)


@pytest.mark.parametrize("target", [{"takt": 1000}, {"stations": 24}])
def test_threads_do_not_change_the_line(target, monkeypatch):
    threads, work = set(), Beams.work

    def noted(*arguments):
        threads.add(threading.current_thread())
        return work(*arguments)

    monkeypatch.setattr(Beams, "work", noted)
    monkeypatch.setattr(driver, "SHORTEST_TURN", 0)
    scenario = line(*random_tasks(50, seed=2, shortest=250, longest=650), **target)
    assert len({balance_line(scenario, Budget(jobs=jobs)) for jobs in (1, 2, 3)}) == 1
    assert len(threads) > 2


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_keeps_the_best_line(jobs, monkeypatch):
    messages, play_round = [], driver.Trial.play_round

    def pressed(trial, *arguments):
        if trial.spent > 2_000_000:
            raise KeyboardInterrupt
        return play_round(trial, *arguments)

    monkeypatch.setattr(driver.Trial, "play_round", pressed)
    budget = Budget(jobs=jobs, progress=messages.append)
    balance = balance_line(OPEN, budget, tighten=False)
    assert budget.interrupted.is_set()
    assert len(balance.assignment) < len(balance_line(OPEN, Budget.of(0)).assignment)
    assert f"best {len(balance.assignment)}, bound {balance.station_bound}" in messages[-1]


def test_out_of_memory_the_search_ends_without_a_proof(monkeypatch):
    monkeypatch.setattr(solve, "EXACT_BACK_ENDS", solve.EXACT_BACK_ENDS[:1])
    monkeypatch.setattr(driver, "SHARED_MEMORY", 0)
    monkeypatch.setattr(driver, "BEAM_MEMORY", 0)
    monkeypatch.setattr(exact.ExactSearch, "grow", lambda tree: pytest.fail("It grew."))
    balance = balance_line(OPEN, Budget(), tighten=False)
    assert balance.station_bound < len(balance.assignment)


@pytest.mark.parametrize(("shortfall", "given_up"), [(1, True), (200, False)])
def test_tightening_is_given_up_only_close_to_its_bound(shortfall, given_up, monkeypatch):
    left = {}

    def nearly_prove(incumbent, budget):
        if incumbent.goal.objective == "cycle":
            incumbent.raise_bound(incumbent.value - shortfall)
            left["seconds"] = budget.seconds_left

    monkeypatch.setattr(solve, "EXACT_BACK_ENDS", (nearly_prove,))
    monkeypatch.setattr(solve, "lower_bound", lambda goal: 1)
    monkeypatch.setattr(solve.priority_rules, "_bisect_cycle", lambda *arguments: None)
    monkeypatch.setattr(stages, "smooth", lambda problem, found, budget: found)
    balance_line(line(*random_tasks(30, 1, 250, 650), takt=1000), Budget.of(1000))
    assert (left["seconds"] <= 1000 * stages.PATIENCE) == given_up


def test_ten_thousand_tasks_get_a_fair_line():
    balance = balance_line(line(*random_tasks(10_000, seed=1), takt=150), Budget.of(0))
    assert len(balance.assignment) <= 1.02 * balance.station_bound


@pytest.mark.parametrize("compiling", [True, False])
def test_only_compiling_is_announced_and_refunded(compiling, monkeypatch):
    def call_kernels():
        for _ in range(2 * compiling):
            with event.trigger_event("numba:compile"):
                pass

    messages, refunds = [], []
    monkeypatch.setattr(first_use, "_call_every_kernel", call_kernels)
    monkeypatch.setattr(Budget, "refund", lambda budget, seconds: refunds.append(seconds))
    first_use.load_kernels(Budget(progress=messages.append))
    assert ["Compiling" in message for message in messages] == [True] * compiling
    assert len(refunds) == compiling


def test_no_line_needs_kernels_other_than_those_compiled_first():
    for scenario in OPEN, line(*random_tasks(9, seed=2, longest=10**9), stations=3):
        balance_line(scenario, Budget.of(0.5))
    first_use.load_kernels(Budget())
    kernels = advance_beam, advance_tree, advance_packing, move_nodes, raise_times, find_tails
    assert [len(kernel.signatures) for kernel in kernels] == [1] * len(kernels)


@pytest.mark.parametrize("user_cache", [True, False])
def test_kernels_run_where_the_installation_is_read_only(user_cache, tmp_path):
    """A file stands where each cache folder would go, which stops even an administrator."""
    kernels = tmp_path / "kernels"
    kernels.mkdir()
    shutil.copy(ROOT / "twin" / "balance" / "search" / "kernels" / "jit.py", kernels)
    (kernels / "__pycache__").touch()
    (kernels / "use.py").write_text(
        "from jit import kernel\n@kernel\ndef double(x):\n    return 2 * x\nprint(double(21))\n",
        encoding="utf-8",
    )
    home = tmp_path / "home"
    home.mkdir() if user_cache else home.touch()
    places = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"], str(home))
    environment = {**os.environ, **places, "NUMBA_CACHE_DIR": ""}
    output = subprocess.check_output([sys.executable, kernels / "use.py"], env=environment)
    assert output.strip() == b"42"
    if sys.platform != "win32":  # There, the user's folder does not come from the environment.
        assert bool(list(tmp_path.rglob("*.nbi"))) == user_cache
