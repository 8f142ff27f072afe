"""The stores, callbacks and route that join a page to its runs; assets/jobs.js is the other end."""

import json
import re

import flask
from dash import Dash, Input, Output, dcc

from dashboard.jobs.execution import Task, name_of
from dashboard.jobs.manager import Manager

POLL_EVERY_MS = 250


def stores(name: str) -> list[dcc.Store]:
    """The components that `register` needs in the layout, besides the button `<name>-cancel`."""
    parts = ("request", "progress", "outcome", "job-reply")
    return [dcc.Store(id=f"{name}-{part}") for part in parts]


def register(app: Dash, name: str, task: Task) -> None:
    """Run `task` in the background whenever the browser writes to `<name>-request`."""
    name_of(task)  # refuses a closure now, rather than at the first run
    app.callback(
        Output(f"{name}-job-reply", "data"),
        Input(f"{name}-request", "data"),
        progress=Output(f"{name}-progress", "data"),
        background=True,
        interval=POLL_EVERY_MS,
        prevent_initial_call=True,
    )(task)
    for handler, source in {
        "progressed": Input(f"{name}-progress", "data"),
        "replied": Input(f"{name}-job-reply", "data"),
        "cancel": Input(f"{name}-cancel", "n_clicks"),
    }.items():
        script = f"value => {{ window.underlayJobs.{handler}({json.dumps(name)}, value); }}"
        app.clientside_callback(script, source, prevent_initial_call=True)


def attach(app: Dash, manager: Manager) -> None:
    """Add the route by which a page gives up a run: a closing tab has time for one beacon only."""
    app.server.extensions["runs"] = manager

    @app.server.post(f"{app.config.routes_pathname_prefix}_cancel-run")
    def cancel_run() -> tuple[str, int]:
        run = flask.request.get_data().decode("ascii", "replace")
        if re.fullmatch("[0-9a-f]{64}", run):
            manager.terminate_job(run)
        return "", 204


def manager_of(app: Dash) -> Manager:
    return app.server.extensions["runs"]
