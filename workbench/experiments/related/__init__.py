"""The benchmarks of the related problems, a file for each.

Each file has `suites()`, which gives its `Suite`s by name without reading any data set. It may have
`RIVALS`, a dict of other solvers: see `experiments/rivals.py`.
"""
