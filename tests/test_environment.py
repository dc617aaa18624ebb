"""The conda environment stays in step with the package's own requirements."""

import tomllib
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[1]


def test_conda_environment_lists_exactly_the_requirements_of_the_package():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    *from_conda, from_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    extras = [f"python{project['requires-python']}", "pip", "--editable ."]
    assert sorted(from_conda + from_pip["pip"]) == sorted(project["dependencies"] + extras)
