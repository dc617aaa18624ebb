"""`help()` explains every public name, and its examples give the output that they show."""

import doctest
import inspect
import re
from dataclasses import fields
from functools import cached_property
from importlib import import_module

import pytest

from workbench import related

PACKAGES = ("", ".related", ".plots", ".widgets", ".experiments", ".models", ".analysis")


def members_of(kind):
    """Those that we define, with any docstring that they inherit."""
    ours = (base for base in kind.__mro__ if base.__module__.startswith("workbench"))
    for name in {name for base in ours for name in vars(base) if not name.startswith("_")}:
        member = getattr(kind, name)
        is_code = inspect.isfunction(member) or inspect.ismethod(member)
        if is_code or isinstance(member, property | cached_property):
            yield name, member


def public_things():
    for package in PACKAGES:
        module = import_module(f"workbench{package}")
        for name in module.__all__:
            yield f"{module.__name__}.{name}", (thing := getattr(module, name))
            for own, member in members_of(thing) if inspect.isclass(thing) else ():
                yield f"{module.__name__}.{name}.{own}", member


PUBLIC = dict(sorted(public_things()))


def unmentioned(names, thing):
    return [name for name in names if not re.search(rf"\b{name}\b", inspect.getdoc(thing))]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_explained_with_its_parameters(name):
    thing = PUBLIC[name]
    if inspect.isclass(thing):  # a dataclass makes up a docstring from its signature
        assert thing.__doc__ and not thing.__doc__.startswith(f"{thing.__name__}(")
    assert inspect.getdoc(thing)
    if callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception)):
        parameters = inspect.signature(thing).parameters.keys() - {"self", "args", "kwargs"}
        assert not unmentioned([each for each in parameters if not each.startswith("_")], thing)


@pytest.mark.parametrize("name", related.__all__)
def test_a_related_problem_lists_its_options_with_their_defaults(name):
    kind = getattr(related, name)
    options = [f"{each.name}={each.default!r}".replace("'", '"') for each in fields(kind._options)]
    assert not [each for each in options if each not in kind.__doc__]


def test_no_help_points_to_a_file_that_a_wheel_lacks():
    assert not [name for name, thing in PUBLIC.items() if "docs/" in (inspect.getdoc(thing) or "")]


@pytest.mark.parametrize("name", [name for name in PUBLIC if ">>>" in (PUBLIC[name].__doc__ or "")])
def test_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    thing = PUBLIC[name]
    known = {"wb": import_module("workbench"), **vars(inspect.getmodule(thing) or doctest)}
    examples = doctest.DocTestParser().get_doctest(inspect.getdoc(thing), known, name, None, 0)
    assert not doctest.DocTestRunner().run(examples).failed
