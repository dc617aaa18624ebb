"""Many runs at once: grids on Dask, ablations, the benchmarks, and the tables of Glize (2019)."""

from workbench.experiments.ablation import ablation_settings, ablation_table
from workbench.experiments.cluster import local_cluster
from workbench.experiments.grid import run_grid
from workbench.experiments.summary import read_summary

__all__ = ["ablation_settings", "ablation_table", "local_cluster", "read_summary", "run_grid"]
