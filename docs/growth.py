"""Draws docs/images/growth.png from the summaries: `python docs/growth.py`."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from workbench.experiments import read_summary
from workbench.plots.style import BLUE, GREY, prepared

DOCS = Path(__file__).parent
SIZES = (25, 50, 100)

runs = pd.concat(
    read_summary(DOCS.parent / "instances" / "results" / f"fronts-{size}.json").assign(size=size)
    for size in SIZES
)
runs["x"] = runs["size"] * np.random.default_rng(0).uniform(0.92, 1.08, len(runs))
proved, stopped = runs[runs.status == "proved"], runs[runs.status != "proved"]

figure, axes = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
for ax, column, label in zip(axes, ["seconds", "peak_gb"], ["seconds", "peak GB"], strict=True):
    prepared(ax).scatter(proved.x, proved[column], 8, BLUE, alpha=0.6, lw=0, label="proved")
    ax.scatter(stopped.x, stopped[column], 14, GREY, marker="x", lw=0.7, label="stopped")
    ax.set(xscale="log", xlabel="customers", ylabel=label)
    ax.set_xticks(SIZES, SIZES)
    ax.set_xticks([], minor=True)
axes[0].set_yscale("log")
axes[0].yaxis.set_major_formatter("{x:g}")
axes[1].set_ylim(bottom=0)
figure.legend(
    *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
)
figure.savefig(DOCS / "images" / "growth.png", dpi=110)
