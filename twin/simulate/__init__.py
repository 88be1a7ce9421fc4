"""Stations and lines in SimPy, built from the model alone.

A station is a `process` per task, `machines` and a planner from `planners`, joined in `station`.
`sampled` runs it on random times and `witness` on given ones. `products` says which comes next.

The package `line` runs on each station's stream of `cycles`, or `mixed_cycles`. The package
`statistics` turns replications of the line into estimates, and `experiment` joins the two.
"""

from twin.simulate.errors import ReplayError, Stuck
from twin.simulate.experiment import simulate_line
from twin.simulate.products import reordered
from twin.simulate.sampled import cycle_lengths
from twin.simulate.witness import replay

__all__ = ["ReplayError", "Stuck", "cycle_lengths", "reordered", "replay", "simulate_line"]
