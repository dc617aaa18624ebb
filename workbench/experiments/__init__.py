"""Many runs at once: grids on Dask, the benchmarks, and the tables of Glize (2019)."""

from workbench.experiments.cluster import local_cluster
from workbench.experiments.grid import run_grid

__all__ = ["local_cluster", "run_grid"]
