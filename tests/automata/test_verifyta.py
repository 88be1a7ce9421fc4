import json
import os
import sys
import time

import psutil
import pytest

from tests.data import PUBLIC, needs_public
from twin.automata.answers import Extreme, Limits, ModelError
from twin.automata.network import Location, Network, Template
from twin.automata.verifyta import (
    VerifytaError,
    confirm_extreme,
    find_verifyta,
    verify,
    verify_file,
)
from twin.automata.verifyta_output import Complaint, Verdict, parse_output
from twin.automata.xml_file import from_xml

NETWORK = Network("int n;", (Template("P", (Location("a", "idle"),), "a"),), "system P;")
YES, NO = Verdict.SATISFIED, Verdict.NOT_SATISFIED
TWO = ["E<> P.idle", "A[] n == 1"]

STAND_IN = """
import json, os, shutil, sys, time
from pathlib import Path

here = Path(__file__).parent
script = json.loads((here / "script.json").read_text(encoding="utf-8"))
shutil.copy(sys.argv[-2], here / "seen.xml")
shutil.copy(sys.argv[-1], here / "seen.q")
if "UPPAAL_COMPILE_ONLY" not in os.environ:
    print(script["stdout"], flush=True)
    print(script["stderr"], file=sys.stderr, flush=True)
(here / "pid").write_text(str(os.getpid()), encoding="utf-8")
(here / "printed").touch()
time.sleep(script["sleep"])
sys.exit(script["status"])
"""


@pytest.fixture
def stand_in(tmp_path):
    """The command of a program that prints what it is told to, and keeps the files it got."""

    def command(stdout="", stderr="", status=0, sleep=0):
        script = {"stdout": stdout, "stderr": stderr, "status": status, "sleep": sleep}
        (tmp_path / "script.json").write_text(json.dumps(script), encoding="utf-8")
        (tmp_path / "stand_in.py").write_text(STAND_IN, encoding="utf-8")
        return [sys.executable, str(tmp_path / "stand_in.py")]

    return command


def printed(*verdicts):
    return "".join(
        f"\x1b[2K\nVerifying formula {number} at queries.q:{number}\n\x1b[2K -- {verdict}.\n"
        for number, verdict in enumerate(verdicts, 1)
    )


def recorded(name):
    return (PUBLIC / "uppaal" / "verifyta" / name).read_text(encoding="utf-8")


@needs_public
@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        ("4.1.26-ansi-single.stdout", {1: YES}),
        ("5.0.0-maybe_A.stdout", {1: YES, 2: Verdict.MAY_NOT_BE}),
        ("5.0.0-maybe_Z.stdout", {1: Verdict.MAY_BE, 2: YES}),
        ("5.0.0-overflow.stdout", {1: Verdict.ABORTED, 2: NO}),
        ("5.0.0-timeout.stdout", {1: None}),
        ("5.0.0-train_gate_default.stdout", {1: YES, 2: NO}),
        ("5.0.0-train_gate_trace_q2.txt", {2: NO}),
        ("5.x-ansi-five-queries.stdout", {1: NO, 2: YES, 3: YES, 4: YES, 5: NO}),
    ],
)
def test_recorded_verdicts(name, verdicts):
    output = parse_output(recorded(name))
    assert {number: outcome.verdict for number, outcome in output.outcomes.items()} == verdicts
    assert not output.errors
    assert not output.unlicensed


@needs_public
def test_recorded_errors():
    errors = parse_output("", recorded("5.0.0-syntax_error.stderr")).errors
    assert [error.element[-22:] for error in errors] == [
        "transition[2]/label[1]",
        "transition[1]/label[2]",
        "transition[3]/label[2]",
    ]
    errors = parse_output("", recorded("5.0.0-bad_query.stderr")).errors
    assert errors[0] == Complaint("", 1, "has no member named Nowhere.")
    assert parse_output(recorded("5.0.0-licence.txt")).unlicensed


@needs_public
def test_a_recorded_abort_spoils_only_its_own_query(stand_in):
    command = stand_in(recorded("5.0.0-overflow.stdout"), recorded("5.0.0-overflow.stderr"), 1)
    aborted, refuted = verify(NETWORK, TWO, Limits(), command=command)
    assert (aborted.satisfied, aborted.states) == (None, 196607)
    assert "'crossings' is out of range" in aborted.note
    assert (refuted.satisfied, refuted.states, refuted.note) == (False, 4, None)


def test_verifyta_gets_the_model_and_a_query_a_line(stand_in, tmp_path, monkeypatch):
    monkeypatch.setenv("UPPAAL_COMPILE_ONLY", "1")
    command = stand_in(printed("Formula is satisfied", "Property is NOT satisfied"))
    formulas = ["E<> P.idle // here\n&& n == 0", "A[] n == 1"]
    answers = verify(NETWORK, formulas, Limits(), command=command)
    assert [(a.formula, a.satisfied) for a in answers] == [(formulas[0], True), (TWO[1], False)]
    assert (tmp_path / "seen.q").read_bytes() == b"E<> P.idle && n == 0\nA[] n == 1\n"
    assert from_xml((tmp_path / "seen.xml").read_bytes()).declaration == "int n;"


def test_a_users_model_is_handed_over_untouched(stand_in, tmp_path):
    model = tmp_path / "Tür 1.xml"
    model.write_bytes(b"<nta><lsc/></nta>")
    command = stand_in(printed("Formula is satisfied"))
    assert verify_file(model, TWO[:1], Limits(), command=command)[0].satisfied
    assert (tmp_path / "seen.xml").read_bytes() == model.read_bytes()


@pytest.mark.parametrize(
    ("formula", "verdict", "note"),
    [
        ("E[] true", "Formula MAY be satisfied", "MAY be satisfied"),
        ("E[ ] true", "Formula MAY NOT be satisfied", "MAY NOT be satisfied"),
        ("superb --> P.idle", "Aborted", "aborted"),
        ("E<> true", "Formula: E<> is satisfied", "no verdict"),
        ("sup{P.idle}: n", "Formula is satisfied", "not read"),
        ("inf : n", "Formula is satisfied", "not read"),
        ("Pr[<=9](<> P.idle)", "Formula is satisfied", "not read"),
        ("E[<=9; 5](max: n)", "Formula is satisfied", "not read"),
    ],
)
def test_what_is_no_clear_verdict_stays_undecided(stand_in, formula, verdict, note):
    (answer,) = verify(NETWORK, [formula], Limits(), command=stand_in(printed(verdict)))
    assert answer.satisfied is None
    assert note in answer.note


@pytest.mark.parametrize(
    ("stderr", "message"),
    [
        (r"C:\m.xml:/nta/system:3: [error] Type error.", "/nta/system, line 3: Type error"),
        ("m.xml::2: [error] Type error.\n" * 5, r"A\[\] n == 1: Type error. \(and 2 more\)"),
        ("License does not cover verifier.", "no valid licence"),
        ("The license key is not set", "no valid licence"),
        ("m.xml:/nta/system:1: [warning] Strict invariant.", "status 1 and checked nothing"),
    ],
)
def test_failures_are_explained_without_naming_the_licensee(stand_in, stderr, message):
    licensee = "Licensed to LICENSEE\n"
    with pytest.raises(ModelError, match=message) as raised:
        verify(NETWORK, TWO, Limits(), command=stand_in(licensee, licensee + stderr, 1))
    assert "LICENSEE" not in str(raised.value)


@pytest.mark.parametrize("formula", ["", "// nothing", "E<> a /* open", "E<> a \\\\"])
def test_a_formula_that_would_shift_the_numbering_is_refused(stand_in, formula):
    with pytest.raises(ModelError, match=r"incomplete|never closed"):
        verify(NETWORK, [formula, *TWO], Limits(), command=stand_in())


def has_ended(pid):
    try:
        psutil.Process(pid).wait(5)
    except psutil.NoSuchProcess:
        pass
    except psutil.TimeoutExpired:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.parametrize(
    "wrapper", [[], [sys.executable, "-c", "import subprocess, sys; subprocess.run(sys.argv[1:])"]]
)
def test_a_stop_kills_verifyta_and_keeps_its_verdicts(stand_in, tmp_path, wrapper):
    command = wrapper + stand_in(printed("Formula is satisfied"), sleep=60)
    first, second = verify(
        NETWORK, TWO, Limits(stop=(tmp_path / "printed").exists), command=command
    )
    assert (first.satisfied, second.satisfied) == (True, None)
    assert "stopped" in second.note
    assert has_ended(int((tmp_path / "pid").read_text(encoding="utf-8")))


@pytest.mark.parametrize(("seconds", "memory", "note"), [(0.2, 2**30, "time"), (50, 1, "memory")])
def test_limits_end_the_search(stand_in, seconds, memory, note):
    limits = Limits(time.monotonic() + seconds, memory)
    answers = verify(NETWORK, TWO, limits, command=stand_in(sleep=60))
    assert {(a.satisfied, a.note) for a in answers} == {(None, f"The {note} limit was reached.")}


def test_verifyta_is_found_by_path_file_or_folder(tmp_path, monkeypatch):
    program = tmp_path / "bin" / ("verifyta.exe" if os.name == "nt" else "verifyta")
    program.parent.mkdir()
    monkeypatch.setenv("PATH", str(program.parent))
    with pytest.raises(VerifytaError, match=r"not on PATH.*--verifyta"):
        find_verifyta(None)
    program.touch(0o755)
    for name in (None, "verifyta", str(program), str(program.parent), str(tmp_path)):
        assert program.samefile(*find_verifyta(name))
    with pytest.raises(VerifytaError, match="is no program"):
        find_verifyta(str(tmp_path / "other"))
    with pytest.raises(VerifytaError, match="cannot be started"):
        verify(NETWORK, TWO, Limits(), command=find_verifyta(None))


@pytest.mark.parametrize(
    ("formula", "attained", "refuted", "satisfied"),
    [
        ("sup{a || b}: x", True, "E<> (a || b) && (x) > 7", "E<> (a || b) && (x) >= 7"),
        ("sup: x", False, "E<> (x) >= 7", "E<> (x) > 6"),
        ("inf {a} : P(1,2).x, y", True, "E<> (a) && (P(1,2).x) < 7", "E<> (a) && (P(1,2).x) <= 7"),
        ("inf: x", False, "E<> (x) <= 7", "E<> (x) < 8"),
    ],
)
def test_two_queries_pin_an_extreme(formula, attained, refuted, satisfied):
    assert confirm_extreme(formula, Extreme(7, attained)) == ((refuted, False), (satisfied, True))


@pytest.mark.parametrize(("formula", "value"), [("sup: x", None), ("E<> x > 1", 1)])
def test_only_a_finite_extreme_is_confirmed(formula, value):
    with pytest.raises(ValueError, match=r"finite|no sup or inf"):
        confirm_extreme(formula, Extreme(value, False))
