from dataclasses import replace
from fractions import Fraction

import pytest

from tests.data import CASES, PUBLIC, case_rows, needs_public, public_rows
from twin.balance import balance_line
from twin.model.budget import Budget
from twin.model.errors import NoLineError
from twin.model.scenario import Target
from twin.readers import read_scenario


def balanced(path, target=None, **options):
    scenario = read_scenario(path)
    return balance_line(replace(scenario, target=target or scenario.target), Budget(), **options)


def assert_proven_cycle(balance, expected):
    assert balance.cycle_time == balance.cycle_time_bound == Fraction(expected)


@pytest.mark.parametrize("row", case_rows("lines"))
def test_lines(row):
    assert_proven_cycle(balanced(CASES / "lines" / row["file"]), row["coarse_cycle_time"])


@pytest.mark.parametrize("row", case_rows("rules"))
def test_rules(row):
    path = CASES / "rules" / row["file"]
    if row["cycle_time"] == "infeasible":
        with pytest.raises(NoLineError):
            balanced(path)
    else:
        assert_proven_cycle(balanced(path), row["cycle_time"])


@needs_public
def test_a_published_line_with_a_rule_for_every_task():
    assert_proven_cycle(balanced(PUBLIC / "tables" / "marqueze_59.yaml"), 28881)


@needs_public
@pytest.mark.parametrize(
    ("file", "takt", "stations", "cycle_time"),
    [("salbp/graphs/JACKSON.IN2", "10", 5, 10), ("tables/wagon.csv", "50.4", 4, 50)],
)
def test_textbook_lines(file, takt, stations, cycle_time):
    balance = balanced(PUBLIC / file, Target(cycle_time=Fraction(takt)))
    assert len(balance.assignment) == balance.station_bound == stations
    assert_proven_cycle(balance, cycle_time)


@pytest.mark.parametrize("row", public_rows("salbp/salbp1.csv", lambda row: int(row["n"]) <= 35))
def test_published_fewest_stations(row):
    balance = balanced(PUBLIC / "salbp" / row["file"], tighten=False)
    assert len(balance.assignment) == balance.station_bound == int(row["upper"])


@pytest.mark.parametrize("row", public_rows("salbp/salbp2.csv", lambda row: int(row["n"]) <= 32))
def test_published_shortest_cycles(row):
    balance = balanced(PUBLIC / "salbp" / row["file"], Target(stations=int(row["stations"])))
    assert_proven_cycle(balance, row["upper"])
