"""Interactive views for JupyterLab. Make one the last line of a cell to see it."""

from workbench.widgets.ablation import Ablation
from workbench.widgets.column_generation import ColumnGeneration
from workbench.widgets.explorer import Explorer
from workbench.widgets.front_browser import FrontBrowser
from workbench.widgets.gap_slider import GapSlider
from workbench.widgets.labeling import Labeling
from workbench.widgets.method_replay import MethodReplay
from workbench.widgets.model_bounds import ModelBounds
from workbench.widgets.street_map import StreetMap
from workbench.widgets.trade_offs import TradeOffs

__all__ = [
    "Ablation",
    "ColumnGeneration",
    "Explorer",
    "FrontBrowser",
    "GapSlider",
    "Labeling",
    "MethodReplay",
    "ModelBounds",
    "StreetMap",
    "TradeOffs",
]
