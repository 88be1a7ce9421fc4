"""Small lines to ask questions of."""

from tests.scenario_text import write_scenario
from twin import what_if

TWO = """
    name: Two
    tasks:
      - {id: a, time: {distribution: exponential, mean: 60}}
      - {id: b, after: a, time: {distribution: exponential, mean: 60}}
    stations: [{tasks: a}, {tasks: b}]
    cell: {planner: priority}
    simulation: {replications: 6, parts: 400}
"""

CHAIN = """
    name: Chain
    target: {cycle_time: 30}
    cell: {planner: priority}
    tasks:
      - {id: a, time: 10}
      - {id: b, after: a, time: 20}
      - {id: c, after: b, time: 12}
      - {id: d, after: c, time: 8}
      - {id: e, after: d, time: 10}
    simulation: {parts: 60}
"""

LOPSIDED = CHAIN + "    stations: [{tasks: [a, b, c, d]}, {tasks: e}]\n"


def ask(folder, text, **options):
    return what_if(write_scenario(folder, text), **{"out": None, "jobs": 1} | options)


def results(comparison):
    data = comparison.to_dict()
    return data["base"], data["variants"]
