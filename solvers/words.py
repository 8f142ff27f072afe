"""Numbers and lists as they read in a sentence."""

from collections.abc import Iterable
from decimal import Decimal

_POWER_UNITS = (("kW", 1e3), ("W", 1.0), ("mW", 1e-3), ("µW", 1e-6), ("nW", 1e-9), ("pW", 1e-12))
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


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


def shortfall(gap_db: float) -> str:
    """A gap that matters however small it is, so it never reads as 0."""
    return decibels(gap_db) if gap_db >= 0.05 else "less than 0.1 dB"


def listed(items: Iterable[object], conjunction: str = "and", most: int = 6) -> str:
    """For instance "SU1, SU2 and SU3"; a long list ends with how many more there are."""
    names = [str(item) for item in items]
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1} more"]
    return f" {conjunction} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def percent(share: float) -> str:
    """Whole per cents, with decimals where a part would round to all or to nothing."""
    value = 100 * share
    if 0 < value < 1:
        return f"{value:.2g}%" if value >= 0.001 else "under 0.001%"
    if 99 < value < 100:
        return f"{value:.1f}%" if value < 99.95 else "over 99.9%"
    return f"{value:.0f}%"


def count(number: int, exact: bool = True) -> str:
    """Like "56,877" or "1.23 × 10⁴⁵", for any size. An estimate has three digits, after ≈."""
    rounded = f"{Decimal(number):.2e}"
    if number < 10**9:
        text = f"{number if exact else int(Decimal(rounded)):,}"
    else:
        mantissa, exponent = rounded.split("e+")
        text = f"{mantissa} × {power_of(10, int(exponent))}"
    return text if exact else f"≈ {text}"


def power_of(base: int, exponent: int) -> str:
    """For instance "2¹²"."""
    return f"{base}{str(exponent).translate(_SUPERSCRIPTS)}"
