"""Run by the peer's own Python: it replaces the task in a JSON file by the answer. See `peer`."""

import json
import sys
import time
from itertools import combinations
from pathlib import Path


def _answer(file: Path) -> None:
    from VRPSolverEasy.src.solver import Model

    task, model = json.loads(file.read_text()), Model()
    nodes = range(len(task["demand"]))
    model.add_vehicle_type(
        1, 0, 0, capacity=task["capacity"], var_cost_dist=1, max_number=len(nodes) - 1
    )
    model.add_depot(0)
    for node in nodes[1:]:
        model.add_customer(node, demand=task["demand"][node])
    for one, other in combinations(nodes, 2):
        model.add_link(one, other, distance=task["distances"][one][other])
    model.set_parameters(**task["limits"])
    began = time.perf_counter()
    model.solve()
    answer = {
        "seconds": time.perf_counter() - began,
        "status": model.status,
        "message": model.message,
        "bound": model.statistics.best_lb,
        "routes": [route.point_ids for route in model.solution.routes],
    }
    file.write_text(json.dumps(answer))


if __name__ == "__main__":
    _answer(Path(sys.argv[1]))
