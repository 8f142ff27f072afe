"""The shown allocation in detail."""

from typing import Any

from dash import Dash, Output

from dashboard import theme
from dashboard.components import graph
from dashboard.state import Feed, View

FEED = Feed("allocation", "result", of_result=True)


def layout() -> list[Any]:
    return [FEED.store(), graph("power-chart", "Power")]


def register(app: Dash) -> None:
    @app.callback(Output("power-chart", "figure"), FEED.input, prevent_initial_call=True)
    def draw(data: Any) -> theme.Figure:
        view = View(data)
        z = view.result.power_w.tolist() if view.result else []
        return theme.figure(view.palette, [{"type": "heatmap", "z": z}])
