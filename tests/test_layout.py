"""The layers of docs/architecture.md. Lazy and TYPE_CHECKING imports count like any other."""

import ast
import graphlib
from pathlib import Path

import workbench

#: From the bottom up. Single files stand beside the folders.
LAYERS = [
    "core", "inputs", "labeling", "colgen", "network", "methods", "problems", "parallel",
    "results", "datasets", "reading", "related", "api", "analysis", "models", "", "plots",
    "experiments", "widgets", "cli",
]  # fmt: skip
#: `front.plot()` and its kin import `plots` when they are called.
DRAW_THEMSELVES = {
    "workbench.problems.base",
    "workbench.results.front",
    "workbench.results.solution",
}
PACKAGE = Path(workbench.__file__).parent
MODULES = {
    ".".join(("workbench", *path.relative_to(PACKAGE).with_suffix("").parts)).removesuffix(
        ".__init__"
    ): path
    for path in PACKAGE.rglob("*.py")
    if "_shipped" not in path.parts
}


def imports_of(module):
    found = set()
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            members = {f"{node.module}.{alias.name}" for alias in node.names}
            found |= {member if member in MODULES else node.module for member in members}
    found &= MODULES.keys()
    if module in DRAW_THEMSELVES:
        return {each for each in found if not each.startswith("workbench.plots")}
    return found


def layer(module):
    return LAYERS.index((*module.split("."), "")[1])


def test_a_folder_imports_only_from_those_below_it():
    assert not [(a, b) for a in MODULES for b in imports_of(a) if layer(b) > layer(a)]


def test_no_files_import_each_other_in_a_circle():
    graph = {module: imports_of(module) - {module} for module in MODULES}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


def test_the_thesis_and_our_own_method_stand_apart():
    for one, other in (("thesis", "zones"), ("zones", "thesis")):
        own = [module for module in MODULES if module.startswith(f"workbench.methods.{one}")]
        assert own and not [b for a in own for b in imports_of(a) if f".methods.{other}" in b]
