"""Rebalancing on checked times: the best line, where phase 2 prices each station.

`search` lets `annealing` and the `master` problem take turns on a given number of stations, and
`targets` turns that into an answer for each kind of target. `moves` stays near a given line.
"""
