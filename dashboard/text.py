"""Numbers and users' names as they are shown. assets/01-text.js does the same in the browser."""

import html
import re

_POWER_UNITS = (("kW", 1e3), ("W", 1.0), ("mW", 1e-3), ("µW", 1e-6), ("nW", 1e-9), ("pW", 1e-12))


def plotly_text(text: str) -> str:
    """Text that Plotly shows as it is, in a label, a hover or a hover template."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def markdown_text(text: str) -> str:
    """Text that Markdown shows as it is, on one line."""
    return re.sub(r"[!-/:-@\[-`{-~]", lambda mark: f"&#{ord(mark[0])};", " ".join(text.split()))


def shorten(name: str, most: int = 16) -> str:
    """A name that fits beside an axis. Shorten first, then escape."""
    return name if len(name) <= most else name[: most - 1] + "…"


def rate(bit_s_hz: float) -> str:
    """A sum-rate, without its unit."""
    return f"{bit_s_hz:.2f}"


def watts(power_w: float) -> str:
    """For instance "12.3 mW"."""
    if power_w == 0:
        return "0 W"
    fitting = (unit for unit in _POWER_UNITS if power_w >= 0.9995 * unit[1])
    name, size = next(fitting, _POWER_UNITS[-1])
    return f"{power_w / size:.3g} {name}"


def decibels(level_db: float, unit: str = "dB") -> str:
    """For instance "−3.0 dB"."""
    return f"{level_db:z.1f} {unit}".replace("-", "−").replace("inf", "∞")


def seconds(time_s: float) -> str:
    """For instance "38 ms" or "2.4 s"."""
    return f"{max(time_s * 1000, 1):.0f} ms" if time_s < 0.9995 else f"{time_s:.1f} s"


def typed(value: float | None) -> str:
    """A number as it stands in a field, in a form that the field reads back."""
    return "" if value is None else f"{value:.12g}"
