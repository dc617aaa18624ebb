"""VRPSolverEasy as a rival on capacitated problems, given the published optimum plus one.

The workbench needs its version 0.1.4, and the last that holds the solver is 0.1.3. So that runs in
another Python, which is handed `peer_script.py`.
"""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from workbench.core.errors import InputError, SolverError
from workbench.experiments.published import cvrp_optima
from workbench.problems.routing.problem import Routing
from workbench.results.solution import Solution

_VARIABLE = "WORKBENCH_PEER_PYTHON"
_OPTIMAL, _OUT_OF_TIME = 0, (1, 3)


def vrpsolvereasy(problem: Routing, time_limit: float) -> Solution:
    """Only the solve is timed, by the peer's own process."""
    if not Path(python := os.environ.get(_VARIABLE, "")).is_file():
        raise InputError(
            f"VRPSolverEasy 0.1.3 is not installed: set {_VARIABLE} to a Python that has it"
        )
    if (optimum := cvrp_optima().get(problem.name.removeprefix("cvrp/"))) is None:
        raise InputError(f"the peer runs only on the files of cvrp-20, not on {problem.name!r}")
    task = {
        "distances": problem.costs[0].tolist(),
        "demand": problem.demand.astype(int).tolist(),
        "capacity": int(problem.capacity or 0),
        "limits": {"time_limit": time_limit, "upper_bound": optimum + 1},
    }
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder) / "task.json").write_text(json.dumps(task))
        command = [python, "-I", str(Path(__file__).with_name("peer_script.py")), str(file)]
        ended = subprocess.run(command, capture_output=True, text=True, cwd=folder, check=False)
        answer = json.loads(file.read_text())
    if ended.returncode or answer["status"] not in (_OPTIMAL, *_OUT_OF_TIME):
        cause = answer.get("message") or ended.stderr.strip().rpartition("\n")[2]
        raise SolverError(f"VRPSolverEasy 0.1.3 failed in {python}: {cause}")
    routes, is_optimal = answer["routes"], answer["status"] == _OPTIMAL
    walk = [node for route in routes for node in route[:-1]]
    value = float(problem.costs[0][walk, np.roll(walk, -1)].sum()) if routes else None
    return Solution(
        None if value is None else (value, len(routes)),
        [[problem.ids[node] for node in route[1:-1]] for route in routes],
        optimal=is_optimal,
        value=value,
        bound=value if is_optimal else answer["bound"],
        reason="" if is_optimal else f"the time limit of {time_limit:g} s was reached",
        seconds=answer["seconds"],
        problem=problem,
    )
