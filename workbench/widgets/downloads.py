"""Results as links that the browser saves, wherever the kernel runs."""

import base64
import html
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

_KINDS = {"xlsx": "Excel", "geojson": "GeoJSON", "sol": "VRPLIB", "tex": "LaTeX"}


def download_links(stem: str, writers: Mapping[str, Callable[[Path], None]]) -> str:
    """A link for each file suffix, to what its writer writes."""
    stem = re.sub(r"[^\w-]+", "_", stem).strip("_")[-80:]
    links = []
    with TemporaryDirectory() as folder:
        for suffix, write in writers.items():
            write(file := Path(folder, f"result.{suffix}"))
            data, name = (
                base64.b64encode(file.read_bytes()).decode(),
                html.escape(f"{stem}.{suffix}"),
            )
            links.append(
                f'<a download="{name}" href="data:application/octet-stream;base64,{data}" '
                f'title="{name}" aria-label="{name}" '
                f'style="color:var(--jp-content-link-color);text-decoration:underline">'
                f"{_KINDS.get(suffix, suffix.upper())}</a>"
            )
    return ", ".join(links)
