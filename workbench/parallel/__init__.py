"""One problem on many workers. Each runs the serial method on a part, and the caller merges.

`strips` divides a front and `nodes` a search tree. `dispatch` hands the parts to each `worker`,
which lives in a thread (`threads`) or in a Dask task (`remote`).
"""
