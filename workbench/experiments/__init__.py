"""Many runs at once: grids on Dask, ablations, the benchmarks, and the tables of Glize (2019)."""

from workbench.experiments.ablation import ablation_settings, ablation_table
from workbench.experiments.grid import run_grid
from workbench.experiments.summary import read_summary
from workbench.parallel.cluster import local_cluster

__all__ = ["ablation_settings", "ablation_table", "local_cluster", "read_summary", "run_grid"]
