"""The headline figures, which assets/headline.js fills, and the live solve behind them."""

from collections.abc import Mapping
from typing import Any

from dash import Dash, html

import solvers
from dashboard import routes
from dashboard.components import stat
from dashboard.glossary import term
from dashboard.state import View, result_data

_QUICK_S, _LONGEST_S, _PER_LINK_S = 0.15, 1.0, 0.002


def layout() -> list[html.Div]:
    def span(element_id: str) -> html.Span:
        return html.Span(id=element_id)

    figures = [
        stat(
            [term("sum-rate", "Sum-rate"), " · ", span("throughput")],
            [span("sum-rate"), html.Small([" ", term("bit/s/Hz")])],
            span("proof"),
        ),
        stat(term("total power", "Total power"), span("total-power"), span("power-note")),
        stat(
            term("link", "Links on"),
            [span("links-on"), html.Small(id="links-total")],
            span("links-note"),
        ),
        stat("Run time", span("run-time"), span("run-note")),
    ]
    for figure in figures:
        figure.className += " of-result"
    return figures


def register(app: Dash) -> None:
    routes.add(app, "live", solve_live)


def live_time_limit_s(links: int) -> float:
    """Short enough to feel immediate; a large scenario needs longer for any useful answer."""
    return min(max(_QUICK_S, _PER_LINK_S * links), _LONGEST_S)


def solve_live(request: Mapping[str, Any]) -> dict[str, Any]:
    view = View(request)
    scenario = view.scenario
    result = solvers.solve(
        scenario,
        "exact",
        time_limit_s=live_time_limit_s(len(scenario.secondary) * len(scenario.carriers_hz)),
        max_total_power_w=view.max_total_power_w,
        start_power_w=request.get("start_power_w"),
    )
    return {"result": result_data(result, view.revision, "Live")}
