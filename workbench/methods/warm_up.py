"""Compiles the kernels, or loads them from the cache, before any clock starts."""

from dataclasses import replace

import numpy as np

from workbench.colgen.partition_memo import empty_memo, grown
from workbench.core.compiling import once
from workbench.core.cuts import NO_CUTS
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Rows
from workbench.core.ledger import Ledger
from workbench.core.objective import Objective
from workbench.core.sums import cut_coefficients
from workbench.inputs.settings import Settings
from workbench.labeling.elementary_labeling import rehash
from workbench.labeling.enumerator import empty_store
from workbench.labeling.network import network_of
from workbench.labeling.paths import trace_routes
from workbench.labeling.workspace import LABEL
from workbench.methods.direct import branch_and_cut
from workbench.methods.run import Run
from workbench.methods.zones.planner import zones
from workbench.network.branch_and_cut.lp import NodeLp
from workbench.network.clusters import Separation, has_path, violated_clusters
from workbench.network.graph import Graph
from workbench.network.oracle import NetworkOracle


def warm_up() -> None:
    once(_call_every_kernel)


def _call_every_kernel() -> None:
    costs = np.random.default_rng(0).integers(1, 30, (2, 6, 6))
    network, allowed = network_of(6, None, None), np.ones((6, 6), bool)
    settings, deadline = Settings(labeling="two-way", ng_size=1), Deadline()
    oracle = NetworkOracle(Graph(network, allowed, costs), Rows(["="] * 5), settings, deadline)
    ledger = Ledger(oracle.floors, oracle.ceilings)
    zones(run := Run((Objective("a"), Objective("b")), deadline, ledger, oracle, settings))
    late = network_of(6, (costs[0], 0 * costs[0, 0], np.full(6, 45)), None)
    timed = NetworkOracle(Graph(late, allowed, costs), oracle.rows, settings, deadline)
    branch_and_cut(replace(run, oracle=timed, ledger=Ledger(timed.floors, timed.ceilings)))
    search = oracle.heuristic(0)
    search.enter(ledger.plans)
    search.advance()
    # Small problems neither outgrow their arrays nor need cuts.
    rehash(empty_store(2, 1, 1, 0))
    violated_clusters(network, allowed, np.ones((6, 6)), Separation(1, 0, 0))
    has_path(network_of(2, None, None), np.ones((2, 2), bool), np.array([1]))
    # The fields of a single label are contiguous, which makes them another type.
    trace_routes(np.zeros(1, LABEL), np.zeros(0, np.int64))
    grown(empty_memo(1, 1))
    (lp := NodeLp(np.ones((1, 2)), np.ones(2))).solve(np.zeros(1))
    lp.probe(np.ones((1, 2)), 1, 1.0)
    cut_coefficients(np.zeros((0, 1), np.int32), NO_CUTS)
