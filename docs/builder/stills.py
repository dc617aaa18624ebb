"""A widget needs a kernel, so the site shows a still: plain HTML made from its last state."""

from html import escape
from typing import Any

from nbformat import NotebookNode

_VIEW = "application/vnd.jupyter.widget-view+json"
_STATE = "application/vnd.jupyter.widget-state+json"
_NOTE = '<p class="still-note">A still picture. In JupyterLab these controls work.</p>'
_LAYOUT = (
    "width height max_width min_width flex flex_flow align_items margin padding border_top "
    "grid_template_columns grid_area grid_template_areas overflow"
)


def replace_widgets(notebook: NotebookNode) -> None:
    models = notebook.metadata.pop("widgets", {}).get(_STATE, {}).get("state", {})
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            if _VIEW in output.get("data", ()):
                still = _html(output.data[_VIEW]["model_id"], models)
                output.data = {"text/html": f'<div class="still">{still}{_NOTE}</div>'}


def _html(reference: str, models: dict[str, Any]) -> str:
    model = models[reference.removeprefix("IPY_MODEL_")]
    state, kind = model["state"], model["model_name"].removesuffix("Model")
    layout = models.get(state.get("layout", "").removeprefix("IPY_MODEL_"), {}).get("state", {})
    if layout.get("display") == "none":
        return ""
    style = ";".join(f"{k.replace('_', '-')}:{layout[k]}" for k in _LAYOUT.split() if layout.get(k))
    if "children" in state:
        shown = state["children"][state["selected_index"] or 0 :][:1] if kind == "Tab" else None
        inside = "".join(_html(child, models) for child in shown or state["children"])
    else:
        inside = _control(kind, state, model.get("buffers", []))
    look = f"still-{kind} still-{state.get('button_style')}"
    return f'<div class="{look}" style="{escape(style)}">{inside}</div>' if inside else ""


def _control(kind: str, state: dict[str, Any], buffers: list[dict[str, str]]) -> str:
    label, value = escape(state.get("description", "")), state.get("value")
    options = state.get("_options_labels") or [""]
    if kind == "HTML":
        return value
    if kind == "Image" and buffers:
        source = f"data:image/{state['format']};base64,{buffers[0]['data']}"
        return f'<img alt="The picture of this widget" src="{source}">'
    if kind in ("Button", "ToggleButton", "FileUpload"):
        return label
    if kind == "Checkbox":
        return f"{'☑' if value else '☐'} {label}"
    if kind == "SelectionSlider":
        return _slider(label, 0, len(options) - 1, state["index"], options[state["index"]])
    if kind.endswith("Slider"):
        return _slider(label, state["min"], state["max"], value, f"{value:.4g}")
    if kind in ("Dropdown", "ToggleButtons"):
        value = options[state["index"] or 0]
    elif not kind.endswith("Text"):
        return ""
    return f'{label} <span class="still-field">{escape(str(value))}</span>'


def _slider(label: str, low: float, high: float, value: float, readout: str) -> str:
    track = f'<input type="range" disabled step="any" min="{low}" max="{high}" value="{value}">'
    return f"<span>{label}</span>{track}<span>{escape(readout)}</span>"
