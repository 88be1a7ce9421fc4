from datetime import datetime

import openpyxl
import pytest

from tests.data import PUBLIC, needs_public
from twin.model.budget import Budget
from twin.model.errors import InputError, LimitError
from twin.model.logs import LogOptions
from twin.readers.logs import read_log

HEADER = "part,station,start,end\n"
EVENTS = "part,station,event,time\n"


@pytest.fixture
def read(tmp_path):
    def read(text, scenario_unit="s", **options):
        (path := tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return read_log(path, ["S1", "S2"], scenario_unit, LogOptions(**options))

    return read


def lengths(log, station="S1"):
    return [round(visit.end - visit.start, 4) for visit in log.visits[station]]


def dropped(log):
    return {each.reason: each.examples for each in log.dropped}


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("10", "100.5"),
        ("10", "100,5"),
        ("10.000", "100.500"),
        ("\uff11\uff10", "100\uff0e5"),
        ("950.5", "1,041"),
        ("1.000", "1.090,5"),
        ("1 000", "1 090,5"),
        ("1750000000", "1750000090.5"),
        ("1750000000000", "1750000090500"),
        ("2025-06-16T23:59:00", "2025-06-17T00:00:30.5"),
        ("2025-06-16 08:00:00+02", "2025-06-16T06:01:30.500Z"),
        ("2025-10-26 02:59:00 CEST", "2025-10-26 02:00:30.5 CET"),
        ("30.06.2025 23:59", "01.07.2025 00:00:30,5"),
        ("6/30/25 11:59 PM", "7/1/25 12:00:30.5 AM"),
        ("2025/06/16 08:00", "2025/06/16 08:01:30.5"),
        ("30-Jun-2025 23:59:00", "Jul 1, 2025 00:00:30.5"),
        ("Mon, 16 Jun 2025 08:00:00 +0200", "16. Juni 2025 06:01:30.5 UTC"),
        ("2025年6月16日 08:00", "2025年6月16日 08:01:30.5"),
        ("08:00", "08:01:30.5"),
    ],
)
def test_spellings_of_a_time(read, start, end):
    assert lengths(read(f"part;station;start;end\nA;S1;{start};{end}\n")) == [90.5]


@pytest.mark.parametrize(
    "header",
    [
        "Part ID,Station,Start time,End time",
        "serial_no,workstation,started_at,finished_at",
        "Seriennummer,Arbeitsplatz,Beginn,Ende",
        "Pièce,Poste,Début,Fin",
        "序列号,工位,开始时间,结束时间",
        "Export of line 3\npart,station,t_start,t_end",
    ],
)
def test_headers(read, header):
    log = read(f"{header}\nA,s-1,0,7\n")
    assert (log.kind, lengths(log)) == ("processing", [7])


def test_bare_numbers_are_in_the_scenarios_unit_unless_another_is_stated(read):
    assert lengths(read(HEADER + "A,S1,0,3\n", "min")) == [3]
    assert lengths(read(HEADER + "A,S1,0,3\n", "min", unit="h")) == [180]
    assert lengths(read("part,station,start_s,end_s\nA,S1,0,30\n", "min")) == [0.5]


def test_options_name_columns_events_and_stations(read):
    text = "tag,wo,was,wann\nA,OP10,rein,1\nA,OP10,raus,5\n"
    with pytest.raises(InputError, match="--log-column part=HEADER"):
        read(text)
    columns = {"part": "tag", "station": "B", "event": "was", "time": "wann"}
    with pytest.raises(InputError, match=r"'OP10'.*--station LOG_NAME=STATION"):
        read(text, columns=columns)
    with pytest.raises(InputError, match="--event entry=WORD"):
        read(text, columns=columns, stations={"OP10": "S2"})
    log = read(
        text, columns=columns, stations={"OP10": "S2"}, events={"entry": "rein", "exit": "raus"}
    )
    assert (log.kind, lengths(log, "S2")) == ("stays", [4])
    assert any("no usable rows for 'S1'" in note and "--station" in note for note in log.notes)


def test_a_mark_for_thousands_is_never_guessed(read):
    with pytest.raises(InputError, match="decimals or for thousands"):
        read("part;station;start;end\nA;S1;950;1.040\n")


def test_the_order_of_day_and_month_is_never_guessed(read):
    text = HEADER + "A,S1,03/04/2025 23:00,04/04/2025 01:00\n"
    with pytest.raises(InputError, match="--date-order"):
        read(text)
    assert lengths(read(text, "h", date_order="dmy")) == [2]
    assert lengths(read(text, "h", date_order="mdy")) == [30 * 24 + 2]
    assert lengths(read(text + "B,S2,13/04/2025 08:00,13/04/2025 09:00\n", "h")) == [2]


def test_daylight_saving_is_handled_with_a_zone_and_reported_without(read):
    text = (
        HEADER + "A,S1,2025-03-30 01:59,2025-03-30 03:01\nB,S2,2025-10-26 02:10,2025-10-26 02:12\n"
    )
    assert any("2025-03-30" in note and "--time-zone" in note for note in read(text).notes)
    log = read(text, time_zone="Europe/Berlin")
    assert lengths(log) == [120]
    assert dropped(log) == {"the time is in the hour that daylight saving repeats or skips": (3,)}
    with pytest.raises(InputError, match="Unknown time zone"):
        read(text, time_zone="Berlin")
    with pytest.raises(InputError, match="--time-zone"):
        read(HEADER + "A,S1,2025-06-16 08:00Z,2025-06-16 10:01\n")


def test_every_dropped_row_has_its_reason(read):
    rows = ["B,S1,9,12", "A,S1,0,5", "A,S1,0,5.0", "C,S1,20,", "D,S1,soon,31", "E,S1,40,39"]
    log = read(HEADER + "\n".join([*rows, ",S1,50,55", "F,Repair,1,2", HEADER]))
    assert lengths(log) == [5, 3]
    assert dropped(log) == {
        "it is a duplicate": (4,),
        "a time is missing": (5,),
        "a time cannot be read": (6,),
        "it ends before it starts": (7,),
        "the part is missing": (8,),
        "the station is not on the line": (9,),
        "it repeats the header": (10,),
    }
    assert log.unknown_stations == ("Repair",)


def test_events_are_paired_whatever_their_order(read):
    rows = [
        *("A,S1,exit,50", "A,S1,entry,0", "A,S1,entry,1", "A,S2,entry,50"),
        *("B,S1,entry,50", "B,S1,exit,70", "B,S1,entry,72", "B,S1,exit,110"),
        *("C,S2,exit,200", "C,S2,alarm,190"),
    ]
    log = read(EVENTS + "\n".join(rows))
    assert lengths(log) == [50, 60]
    assert dropped(log) == {
        "it repeats the entry before it": (4,),
        "the entry has no exit": (5,),
        "the part came straight back, so its visit goes on": (7, 8),
        "the exit has no entry": (10,),
        "the event is neither entry nor exit": (11,),
    }


def test_a_carrier_may_come_round_again(read):
    stays = [("S1", 0, 10), ("S2", 10, 20), ("S1", 21, 33), ("S2", 33, 40)]
    log = read(EVENTS + "".join(f"A,{at},in,{a}\nA,{at},out,{b}\n" for at, a, b in stays))
    assert (lengths(log), lengths(log, "S2"), log.dropped) == ([10, 12], [10, 7], ())


def test_late_repeats_cast_doubt_on_the_part_column_and_double_scans_do_not(read):
    def warning(delay):
        events = (("entry", 0), ("exit", 20), ("exit", 20 + delay))
        rows = (f"P{n},S1,{event},{100 * n + time}\n" for n in range(9) for event, time in events)
        return read(EVENTS + "".join(rows)).warning

    assert "--log-column part=HEADER" in warning(30)
    assert warning(1) is None


def test_each_time_may_have_a_date_column_of_its_own(read):
    header = "Part,Station,Start date,Start time,End date,End time\n"
    assert lengths(read(header + "A,S1,2025-06-16,23:59:30,2025-06-17,00:00:20\n")) == [50]
    header = "Part,Station,Start date,End date\n"
    assert lengths(read(header + "A,S1,2025-06-16 23:59:30,2025-06-17 00:00:20\n")) == [50]


def test_round_numbers_are_not_taken_for_a_coarse_clock(read):
    assert read(HEADER + "A,S1,0,60\nB,S1,60,120\n").resolution == 1
    assert read(HEADER + "A,S1,08:00,08:01\nB,S1,08:01,08:03\n").resolution == 60


def test_a_workbook_with_dates_as_cells(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Log")
    sheet.append(["Part", "Station", "Entry", "Exit"])
    sheet.append([1, "S1", datetime(2025, 6, 16, 23, 59), datetime(2025, 6, 17)])
    book.save(tmp_path / "log.xlsx")
    log = read_log(tmp_path / "log.xlsx", ["S1"], "s", LogOptions())
    assert (log.kind, lengths(log)) == ("stays", [60])


@pytest.mark.parametrize(
    "text", [HEADER, HEADER + "A,S1,x,y\n", HEADER + "A,S1,,\n", HEADER + "A,S1,5,5\n", "a\n"]
)
def test_a_log_without_a_usable_row_is_refused(read, text):
    with pytest.raises(InputError, match=r"log\.csv"):
        read(text)


def test_a_long_log_obeys_the_time_limit(tmp_path):
    (path := tmp_path / "log.csv").write_text(HEADER + "A,S1,0,1\n" * 10_000, encoding="utf-8")
    with pytest.raises(LimitError, match="before the log was read"):
        read_log(path, ["S1"], "s", LogOptions(), Budget.of(0))


@needs_public
def test_the_learning_factorys_log():
    path, names = PUBLIC / "logs" / "tum_line_03_raw.csv", [f"WS-0{n}" for n in range(1, 6)]
    options = LogOptions(columns={"part": "tag_id"}, only={"materialnummer": "Car-*|FAXS"})
    log = read_log(path, names, "s", options)
    busy = [sum(lengths(log, name)) for name in names]
    # Its authors, after their own cleaning, which fills gaps with averages.
    assert busy == pytest.approx([1171, 1875, 1173, 1379, 1600], rel=0.15)
    assert max(visit.end for visit in log.visits["WS-05"]) == pytest.approx(39.78 * 60, rel=0.02)
    visits = sum(map(len, log.visits.values()))
    assert 2 * visits + sum(each.count for each in log.dropped) == log.rows == 1235
    assert log.warning is None
    # An order's number stands for the car and for each piece taken from it, which cuts stays short.
    assert "'fauf' does not tell" in read_log(path, names, "s", LogOptions()).warning
