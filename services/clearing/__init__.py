"""The clearing study: a single-bus, day-ahead unit commitment.

A day (`case`) or a benchmark file (`pglib`) becomes a `problem`. In a `process` of its own, that becomes a `model`,
whose `relaxation` guides the `search`. A `study` is a solution that has passed the `check`; `results` and
`comparison` present it.

    study = run_study(pose(day), Effort(gap=0.001, time_limit=600), progress)
"""
