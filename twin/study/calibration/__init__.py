"""`calibrate`: the twin against a plant's log.

The log's `pauses` are cut out, and each station's `own_times` are told from blocking. `comparison`
holds them against the `modelled` line, and `rates` does so for output and utilisation. `fitting`
changes the scenario, `findings` puts the differences into words, `verdict` judges the target, and
`job` joins them all.
"""
