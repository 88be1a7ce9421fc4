import numpy as np
import pytest
from scipy import stats

from benchmarks.calibration import CASES, Case, Trials, named
from tests.calibration import plant
from twin.model.logs import LogOptions
from twin.readers.logs import read_log
from twin.study.calibration.comparison import Comparison
from twin.study.calibration.own_times import OwnTimes
from twin.study.calibration.statistics import holm, skewed_p_value

QUICK = "simulation: {parts: 500, replications: 4}"


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    made = {}

    def of(case):
        if case not in made:
            made[case] = Trials(case, tmp_path_factory.mktemp("line"), QUICK)
        return made[case]

    return of


def compare(trials, text, pause=None):
    trials.log.write_text(text, encoding="utf-8")
    log = read_log(trials.log, [f"S{n}" for n in range(1, 6)], "s", LogOptions())
    return Comparison(log, trials.model, 0.05, pause)


def test_holm():
    assert holm([0.04, 0.01, 0.03, 0.005]) == pytest.approx([0.06, 0.03, 0.06, 0.02])


def test_the_mean_of_exponential_times_has_its_exact_p_value():
    assert skewed_p_value(3, 2 / 10**0.5) == pytest.approx(2 * stats.gamma.sf(10 + 3 * 10**0.5, 10))


def test_exact_times_give_the_textbook_mean_and_error():
    times = np.random.default_rng(1).exponential(50, 30)
    own = OwnTimes.of(times, np.ones(30, bool))
    assert (own.mean, own.sd) == pytest.approx((times.mean(), times.std(ddof=1)))
    assert own.measured.error * own.mean == pytest.approx(stats.sem(times))


def test_blocked_stays_neither_lengthen_nor_shorten_the_mean():
    rng = np.random.default_rng(1)
    work, room = rng.exponential(50, 20000), rng.exponential(50, 20000)
    assert OwnTimes.of(np.maximum(work, room), work > room).mean == pytest.approx(50, rel=0.02)


def test_stations_that_are_mostly_blocked_do_not_seem_faster(trials):
    times = plant.work_times("lognormal", 2000, 1, {3: 1.15})
    comparison = compare(trials(CASES["entry and exit"]), plant.event_log(plant.flow(times)))
    means = [station.own.mean for station in comparison.stations]
    assert means == pytest.approx(times.mean(axis=0), rel=0.015)


def test_exponential_stays_name_nobody(trials):
    line = trials(CASES["entry and exit, exponential"])
    assert [named(line.compare(seed)) for seed in range(4)] == [[]] * 4


def test_with_none_slow_none_is_named_in_95_of_100_seeds(trials):
    line = trials(Case("exponential", 60))
    assert sum(not named(line.compare(seed)) for seed in range(100)) >= 95


@pytest.mark.parametrize("case", ["ranges", "failures", "entry and exit, no buffers"])
def test_the_slow_station_is_the_only_one_named(trials, case):
    line = trials(CASES[case])
    assert [named(line.compare(seed, slow=seed)) for seed in (0, 2, 4)] == [[0], [2], [4]]
    assert named(line.compare(5)) == []


def test_a_clear_but_small_difference_names_nobody(trials):
    rows = plant.flow(plant.work_times("range", 1000, 1, {1: 1.03}))
    comparison = compare(trials(CASES["ranges"]), plant.processing_log(rows))
    assert comparison.stations[1].clear
    assert named(comparison) == []


@pytest.mark.parametrize("handover", [0, 4])
def test_stays_lengthened_by_blocking_are_the_lines(trials, handover):
    rows = plant.flow(plant.work_times("range", 300, 1, {3: 1.3}), handover=handover)
    lines = plant.event_log(rows).splitlines(keepends=True)
    kept = [line for number, line in enumerate(lines) if number % 23 != 22]
    comparison = compare(trials(CASES["ranges"]), "".join(kept))
    assert named(comparison) == [3]
    assert [name for name, *_ in comparison.shifted_stays()] == ["S1", "S2", "S3"]


@pytest.mark.parametrize("write", [plant.processing_log, plant.event_log])
def test_nights_and_lost_rows_are_no_lost_output(trials, write):
    line, rows = trials(CASES["ranges"]), plant.flow(plant.work_times("range", 600, 1))
    whole = compare(line, write(rows))
    rng = np.random.default_rng(1)
    holed = compare(line, write([row for row in rows if rng.random() > 0.1], plant.in_shifts))
    assert len(holed.pauses.starts) == 4
    assert holed.output.mean == pytest.approx(whole.output.mean, rel=0.02)
    assert (named(holed), holed.output_differs) == ([], False)


def test_parts_that_change_their_names_are_not_counted_twice(trials):
    rows = plant.flow(plant.work_times("range", 200, 1, {4: 1.2}))
    renamed = [(f"new{r[0]}", *r[1:]) if n % 10 == 9 else r for n, r in enumerate(rows)]
    text = plant.processing_log(renamed) + "P7,S5,,\n"
    assert compare(trials(CASES["ranges"]), text).output.mean == pytest.approx(61.2, rel=0.02)


def test_a_breakdown_is_lost_output_unless_it_is_called_a_pause(trials):
    times = plant.work_times("range", 100, 1)
    times[50, 2] += 1800
    line, text = trials(CASES["ranges"]), plant.processing_log(plant.flow(times))
    comparison = compare(line, text)
    assert (len(comparison.pauses.starts), len(comparison.stops.starts)) == (0, 1)
    assert comparison.output.mean < 0.8 * line.model.output
    assert comparison.stations[2].breaks_guarantee
    assert compare(line, text, pause=600).output.mean > 0.93 * line.model.output


def test_one_breakdown_does_not_hide_a_slow_station(trials):
    times = plant.work_times("range", 200, 1, {2: 1.15})
    times[50, 2] += 3600
    comparison = compare(trials(CASES["ranges"]), plant.processing_log(plant.flow(times)))
    assert named(comparison) == [2]
    assert comparison.stations[2].ratio == pytest.approx(1.15, abs=0.02)
    assert comparison.stations[2].own.stops == pytest.approx([times[50, 2]])


def test_frequent_breakdowns_are_part_of_a_stations_time(trials):
    times = plant.work_times("range", 600, 1)
    times[::20, 2] += 300
    comparison = compare(trials(CASES["ranges"]), plant.processing_log(plant.flow(times)))
    assert named(comparison) == [2]
    assert comparison.stations[2].own.mean == pytest.approx(times[:, 2].mean())


def test_silences_in_a_log_of_stays_blame_no_station(trials):
    rows = plant.flow(plant.work_times("range", 600, 1))
    text = plant.event_log(rows, lambda time: f"{time + 900 * (time // 1000):.3f}")
    comparison = compare(trials(CASES["ranges"]), text)
    assert len(comparison.stops.starts) == 31
    assert (named(comparison), comparison.output_differs) == ([], True)


def test_a_silence_at_the_same_time_each_day_is_a_break(trials):
    def with_lunch(time):
        return plant.in_shifts(time, lunch=1800)

    line = trials(CASES["ranges"])
    comparison = compare(
        line, plant.event_log(plant.flow(plant.work_times("range", 500, 1)), with_lunch)
    )
    assert (len(comparison.pauses.starts), len(comparison.stops.starts)) == (3 + 4, 0)
    assert comparison.reproduced_by(line.model)


def test_repairs_do_not_break_a_guarantee(trials):
    comparison = trials(Case("range", 300, failures=(3600, 180))).compare(1)
    assert sum(station.beyond_worst for station in comparison.stations) > 5
    assert not any(station.breaks_guarantee for station in comparison.stations)
