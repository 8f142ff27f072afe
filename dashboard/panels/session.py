"""Undo, redo, Copy link and the theme. assets/session.js keeps the work across a reload."""

from typing import Any

from dash import Dash

from dashboard.components import button


def layout() -> list[Any]:
    return [
        button("", "arrow-counterclockwise", kind="plain", hint="Undo (Ctrl+Z)", id="undo"),
        button("", "arrow-clockwise", kind="plain", hint="Redo (Ctrl+Shift+Z)", id="redo"),
        button("Copy link", "link-45deg", kind="plain", hint="Copy link", id="copy-link"),
        button("", "circle-half", kind="plain", hint="Light or dark theme", id="theme"),
    ]


def register(app: Dash) -> None:
    pass
