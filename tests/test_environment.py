"""The conda environment stays in step with the package's own requirements."""

import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

import workbench as wb

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_conda_environment_lists_exactly_the_requirements_of_the_package():
    *from_conda, from_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    extras = [f"python{PROJECT['requires-python']}", "pip", "--editable ."]
    # A marker is about PyPI's wheels. conda knows what it has for each platform.
    everywhere = [each for each in PROJECT["dependencies"] if not Requirement(each).marker]
    assert sorted(from_conda + from_pip["pip"]) == sorted(everywhere + extras)


@pytest.mark.parametrize(
    ("package", "version", "system", "machine", "is_allowed"),
    [
        ("numba", "0.63", "darwin", "x86_64", False),
        ("numba", "0.62", "darwin", "x86_64", True),
        ("numba", "0.63", "darwin", "arm64", True),
        ("numba", "0.63", "linux", "x86_64", True),
        ("distributed", "2024.8.2", "linux", "x86_64", False),
    ],
)
def test_the_bounds(package, version, system, machine, is_allowed):
    platform = {"sys_platform": system, "platform_machine": machine}
    assert is_allowed == all(
        version in each.specifier
        for each in map(Requirement, PROJECT["dependencies"])
        if each.name == package and (not each.marker or each.marker.evaluate(platform))
    )


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == wb.__version__
