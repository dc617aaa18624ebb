"""The lessons' form, and their exercises: right, wrong, and left open."""

import ast
import re
import runpy
from importlib import import_module

import nbformat
import numpy as np
import pytest

from docs.builder import epilogues
from docs.builder.running import FOLDER

LEARN = FOLDER / "learn"
LESSONS = sorted(LEARN.glob("*.ipynb"))
each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


@pytest.fixture(autouse=True)
def _beside_the_lessons(monkeypatch):
    monkeypatch.syspath_prepend(LEARN)


def cells_of(path, kind):
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def check_of(path):
    return import_module(f"course.{path.stem[3:]}").check


def exercises_of(path):
    """The cell, the number and the name of the answer of each."""
    calls = (re.search(r"^check\((\d), (\w+)\)\Z", cell, re.M) for cell in cells_of(path, "code"))
    return [(call.string, int(call[1]), call[2]) for call in calls if call]


@each_lesson
def test_says_what_it_teaches_and_keeps_assertions_out_of_the_way(path):
    opening = cells_of(path, "markdown")[0]
    assert opening.startswith(f"# {int(path.stem[:2])}. ")
    assert all(part in opening for part in ("**You will learn**", "**Time:**", "**Needs:**"))
    assert not re.search(r"\bassert\b", "\n".join(cells_of(path, "code")))
    assert hasattr(epilogues, path.stem[3:])


@pytest.mark.parametrize("path", [*LESSONS, *sorted(LEARN.glob("*/*.py"))], ids=lambda p: p.name)
def test_uses_only_public_names(path):
    is_lesson = path.suffix == ".ipynb"
    code = "\n".join(cells_of(path, "code")) if is_lesson else path.read_text("utf-8")
    public = {f"workbench{part}" for part in ("", ".models", ".plots", ".widgets")}
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("workbench"):
            assert node.module in public
            assert {each.name for each in node.names} <= set(import_module(node.module).__all__)
        elif isinstance(node, ast.Attribute) and ast.unparse(node.value) == "wb":
            assert node.attr in import_module("workbench").__all__
        elif isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr):
            assert ast.unparse(node.value) == "self"


@each_lesson
def test_the_model_solutions_are_right(path):
    solutions = runpy.run_path(LEARN / "solutions" / f"{path.stem}.py")
    verdicts = [check_of(path)(number, solutions[name]) for _, number, name in exercises_of(path)]
    assert [verdict.state for verdict in verdicts] == ["right"] * 3, verdicts


@each_lesson
def test_an_untouched_exercise_is_open(path):
    for cell, number, name in exercises_of(path):
        exec(cell, names := {"check": check_of(path)})
        assert check_of(path)(number, names[name]).state == "open"


@each_lesson
def test_a_wrong_answer_gets_a_hint_and_no_traceback(path):
    values = [None, 0, -7.5, np.nan, True, "z", "", [], [[]], [None], {}, {1: 2}, np.ones((2, 2))]
    functions = [lambda *_, value=value: value for value in values]
    faulty = [lambda: 0, lambda *_: 1 / 0, lambda *_: (1 / 0 for _ in "x"), object]
    for _, number, _ in exercises_of(path):
        for answer in values + functions + faulty:
            verdict = check_of(path)(number, answer)
            assert verdict.state == "wrong" and verdict.message, (number, answer)


def test_a_hint_names_the_mistake_or_the_line():
    from course.column_generation import check

    def forgets_the_way_home(route, cost, duals):
        return sum(cost[i][j] - duals[j - 1] for i, j in zip([0, *route], route, strict=False))

    def misspells(route, cost, duals):
        return cost.summ()

    assert "The way home is missing" in check(1, forgets_the_way_home).message
    assert re.search(r"AttributeError.*at `return cost.summ\(\)`", check(1, misspells).message)
    assert "exercises 1 to 3" in check(4, "a").message
