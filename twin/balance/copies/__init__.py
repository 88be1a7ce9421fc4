"""Lines with parallel copies: a position with k of them may carry k times the cycle time.

Tasks are placed, and the copies follow from the loads. Cycles are fractions of ticks here.
"""
