"""Sphinx's settings."""

import re

from sphinx.application import Sphinx

import workbench

project = html_title = "Routing Workbench"
release = workbench.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc"]

nb_execution_mode = "off"  # running.py has done that
nb_output_stderr = "remove"  # progress bars, and the notice of the first compilation
nb_merge_streams = True
myst_enable_extensions = ["colon_fence", "dollarmath"]
myst_heading_anchors = 4

default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_show_copyright = html_copy_source = False


def as_rst(app: Sphinx, what: str, name: str, thing: object, _: object, lines: list[str]) -> None:
    """Our docstrings are nearly reStructuredText. Napoleon would repeat the text that several
    parameters share, and take whatever precedes a property's colon for its type."""
    text = re.sub(r"^(\w[\w ]*)\n-{3,}$", r".. rubric:: \1\n", "\n".join(lines), flags=re.M)
    text = re.sub(r"^\*+", lambda stars: r"\*" * len(stars[0]), text, flags=re.M)
    text = re.sub(r"`[^`]+`(\w?)", lambda m: f"{m[0][:-1]}\\ {m[1]}" if m[1] else m[0], text)
    lines[:] = text.split("\n")


def is_tuple_field(app: Sphinx, what: str, name: str, thing: object, *_: object) -> bool | None:
    return (thing.__doc__ or "").startswith("Alias for field") or None


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", as_rst)
    app.connect("autodoc-skip-member", is_tuple_field)
