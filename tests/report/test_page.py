import re
from dataclasses import replace

import pytest
from lxml import html

from tests.report import samples
from twin.report.page import render_html


def parse(result):
    return html.fromstring(render_html(result))


def text(page, section):
    return " ".join(page.get_element_by_id(section).text_content().split())


def percentages(page, path):
    return [float(value.rstrip("%")) for value in page.xpath(path)]


@pytest.mark.parametrize("name", samples.SAMPLES)
def test_a_page_is_whole_and_small(name):
    source = render_html(samples.SAMPLES[name])
    page = html.fromstring(source)
    assert len(source.encode("utf-8")) < 2_000_000
    assert not page.xpath("//script | //img | //*[@src]")
    assert all(page.get_element_by_id(link[1:]) is not None for link in page.xpath("//a/@href"))
    assert not re.search(r"\b(None|nan|inf)\b", source)


def test_users_text_stays_text():
    page = parse(samples.SAMPLES["markup"])
    assert page.findtext(".//h1") == "Long line " + samples.MARKUP.replace("\x1b", "\ufffd")
    assert "\x1b" not in render_html(samples.SAMPLES["markup"])


def test_the_yamazumi_is_to_scale():
    page = parse(samples.pump_line())
    column = '//*[@id="yamazumi"]//*[@class="column critical"]'
    (takt,) = percentages(page, f'{column}//line[@class="takt"]/@y1')
    (worst,) = percentages(page, f'{column}//line[@class="cap"]/@y1')
    seconds = 70 / (100 - takt)
    heights = percentages(page, f'{column}//rect[@class="task"]/@height')
    assert [height * seconds for height in heights] == pytest.approx([35, 22], abs=0.02)
    assert (100 - worst) * seconds == pytest.approx(63, abs=0.02)


def test_the_waterfalls_bars_join_up_to_scale():
    page = parse(samples.pump_line())
    chart = '//*[@id="waterfall"]//td'
    planned, simulated = percentages(page, f"{chart}//circle/@cx")
    tones = page.xpath(f"{chart}//rect/@class")
    assert tones == ["loss", "gain", "unclear", "loss"]
    widths = percentages(page, f"{chart}//rect/@width")
    assert planned - widths[0] + widths[1] - sum(widths[2:]) == pytest.approx(simulated, abs=0.05)
    per_hour = (3600 / 57.4 - 3600 / 62.4) / (planned - simulated)
    assert widths[0] * per_hour == pytest.approx(3600 / 57.4 - 3600 / 63.4, abs=0.01)


def test_the_running_line_shows_shifts_bottleneck_and_buffers():
    shown = text(parse(samples.pump_line()), "states")
    for words in ("Output in 8 h", "440 to 470", "Chance of making 450", "33.3 %", "1.4 of 2"):
        assert words in shown


def test_only_a_witnessed_overrun_is_marked():
    assert "over takt" in text(parse(samples.pump_line()), "proposal")
    assert "over takt" not in text(parse(samples.undecided()), "yamazumi")


def test_a_proposal_that_was_kept_is_not_drawn_twice():
    result = samples.pump_line()
    page = parse(replace(result, proposal=result.stations))
    assert "same tasks" in text(page, "proposal")
    assert len(page.findall(".//figure[@class='yamazumi']")) == 1


def test_the_gantt_chart_has_a_lane_per_unit_and_changeovers_first():
    page = parse(samples.pump_line())
    assert page.xpath('//*[@id="gantt"]//*[@class="lane"]/text()') == ["robot 1", "robot 2", "mill"]
    seconds = (
        63 / percentages(page, '//*[@id="gantt"]//*[@class="gantt"]//line[@class="cap"]/@x1')[0]
    )
    mill = '//*[@id="gantt"]//*[@class="gantt"]/svg[3]//rect'
    starts = [left * seconds for left in percentages(page, f"{mill}/@x")]
    assert starts == pytest.approx([5, 11, 40, 44], abs=0.02)
    assert page.xpath(f"{mill}/@class")[::2] == ["changeover", "changeover"]


@pytest.mark.parametrize("steps", [3, 0])
def test_a_stuck_station_shows_how_it_got_there(steps):
    result = samples.stuck()
    result = samples.with_critical(result, worst_cycle=result.stations[1].worst_cycle[:steps])
    page = parse(result)
    assert "no changeover from finish to rough" in text(page, "gantt")
    assert len(page.xpath('//*[@id="gantt"]//details[@open]//tbody/tr')) == steps


def test_a_contradiction_leaves_no_claim_standing():
    page = parse(samples.contradicted())
    assert "Contradiction" in page.findall(".//h2")[0].text_content()
    assert not re.search("proven|guaranteed|meets", page.find(".//main").text_content(), re.I)


def test_a_long_table_leads_with_the_slowest_and_keeps_all():
    result = samples.SAMPLES["huge"]
    section = parse(result).get_element_by_id("estimates")
    slowest = max(result.stations, key=lambda station: station.worst_time)
    assert slowest.name in section.xpath('.//*[@class="excerpt"]//tbody//th/text()')
    assert len(section.xpath(".//details//tbody/tr")) == 200


def test_a_line_without_work_or_target_is_drawn():
    empty = samples.station("S1", [], 0, 0, 0)
    page = parse(replace(samples.no_line(), target=None, verdict=None, stations=(empty,)))
    assert "no tasks" in text(page, "tasks")


def test_problems_stand_by_station_with_the_moves_and_the_best_line():
    page = parse(samples.validated())
    assert page.xpath('//*[@id="problems"]/table[1]//tbody//th/text()') == ["Placement", "S2", "S3"]
    assert "Press in shaft seal seal" in text(page, "problems")
    assert "label is at no station" in text(page, "summary")
    assert "The check clears it" not in text(page, "summary")
    assert "6 s (10 %) faster. proven" in text(page, "best")
    assert page.xpath("//tbody//mark/text()") == ["Press in shaft seal", "Label"]
    assert not page.xpath('//*[@id="sheets" or @id="states" or @id="waterfall"]')


def test_a_mix_within_the_takt_is_not_marked_as_over_it():
    page = parse(samples.mixed())
    assert "62.5 s a part" in text(page, "yamazumi")
    assert "over takt" not in text(page, "yamazumi")
    assert "160 to 170 s" in text(page, "products")
    assert "Takt for each of 2 copies140 s" in text(page, "sheets")


def test_the_value_split_adds_up_the_tasks_times():
    result = samples.pump_line()
    kinds = ["necessary", "waste", "value-added", "value-added", None, None, "waste"]
    tasks = tuple(replace(t, category=kind) for t, kind in zip(result.tasks, kinds, strict=True))
    shown = text(parse(replace(result, tasks=tasks)), "yamazumi")
    for words in ("34.3 % adds value (57 s)", "27.7 % waste (46 s)", "not classified (51 s)"):
        assert words in shown
    assert "Value added" not in text(parse(result), "yamazumi")


def test_the_plan_and_the_worst_cycle_share_their_axis():
    result = samples.pump_line()
    worst = result.stations[1].worst_cycle
    plan = (*worst[:-1], replace(worst[-1], end=60))
    page = parse(samples.with_critical(result, planned_cycle=plan))
    ends = sorted(set(percentages(page, '//*[@id="gantt"]//line[@class="cap"]/@x1')))
    assert ends[0] / ends[1] == pytest.approx(60 / 63, abs=0.001)


def test_the_final_lines_balance_is_on_the_checked_times():
    # 52, 63 and 48.5 s: 163.5 of 189 s, 25.5 s idle, and the root of 11^2 + 14.5^2.
    shown = text(parse(samples.pump_line()), "yamazumi")
    for words in ("efficiency86.5 %", "77.9 % at the takt", "25.5 s idle", "18.2 s", "takt7 s"):
        assert words in shown
    assert "Line efficiency" not in text(parse(samples.stuck()), "yamazumi")


def test_one_open_check_leaves_the_balance_undecided():
    result = samples.pump_line()
    first = replace(result.stations[0], proven=False, worst_time=60)
    page = parse(replace(result, stations=(first, *result.stations[1:])))
    assert "checked times undecided" in text(page, "yamazumi")


def test_a_stuck_line_gets_no_work_sheets():
    assert not parse(samples.stuck()).xpath('//*[@id="sheets"]')


def test_without_a_line_the_longest_tasks_stand_against_the_takt():
    page = parse(replace(samples.no_line(), tasks=samples.pump_line().tasks))
    over = page.xpath('//*[@id="longest"]//*[contains(@class, "over")]/text()')
    assert over == ["▲ 40 s", "▲ 35 s", "▲ 31 s"]


def test_one_best_line_is_not_shown_twice():
    result = samples.validated()
    page = parse(replace(result, best_for_target=result.best_same_size))
    assert "for the target" not in text(page, "best")


def test_a_reason_keeps_its_lines():
    page = parse(replace(samples.no_line(), reason="These conflict:\n- a <b>\n- c"))
    reason = page.xpath('//*[contains(@class, "verdict")]/p/text()')
    assert reason == ["These conflict:", "- a <b>", "- c"]
