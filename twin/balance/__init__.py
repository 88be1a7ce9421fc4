"""Phase 1: tasks onto stations, by their coarse times.

A scenario becomes a `Problem` in ticks and indices, a `Goal` says what to minimise, back ends
improve an `Incumbent` until its bound meets its line, and the line is verified on the way out.
"""

from twin.balance.alternatives import optimal_assignments
from twin.balance.stages import balance_line

__all__ = ["balance_line", "optimal_assignments"]
