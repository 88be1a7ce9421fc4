"""Stations in series, which run on streams of cycle lengths.

The clock counts running time. A break stops everything but repairs, so it is cut out of the
clock, and only `shifts.Calendar` knows where it was.
"""
