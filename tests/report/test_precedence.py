import re
from itertools import combinations

import pytest

from tests.report import samples
from twin.report.charts.precedence import COLUMN, layout


def nodes(panel):
    return [node for column in panel.columns for node in column.nodes]


@pytest.mark.parametrize("name", ["tiny", "validated", "crowded", "huge"])
def test_every_task_and_arc_is_shown_and_nothing_overlaps(name):
    result = samples.SAMPLES[name]
    panels = layout(result)
    every = [node for panel in panels for node in nodes(panel)]
    assert sorted(node.task.id for node in every) == sorted(task.id for task in result.tasks)
    shown = sum(len(panel.arcs) for panel in panels) + sum(len(node.distant) for node in every)
    assert shown == sum(len(task.after) for task in result.tasks)
    for column in (column for panel in panels for column in panel.columns):
        assert all(a.top + a.height < b.top for a, b in combinations(column.nodes, 2))


def test_an_arc_that_skips_a_station_passes_between_its_tasks():
    lanes = 0
    for panel in layout(samples.SAMPLES["huge"]):
        for path, _ in panel.arcs:
            for y, x in re.findall(r"(\d+)H(\d+)C", path):
                lanes += 1
                passed = panel.columns[int(x) // COLUMN].nodes
                assert not any(node.top <= int(y) <= node.top + node.height for node in passed)
    assert lanes > 50


def test_a_broken_precedence_and_a_task_without_a_station_stand_out():
    (panel,) = layout(samples.validated())
    assert [node.task.id for node in nodes(panel) if node.late] == ["seal"]
    assert sum(late for _, late in panel.arcs) == 1
    assert (panel.columns[-1].station, panel.columns[-1].nodes[0].task.id) == (None, "label")
