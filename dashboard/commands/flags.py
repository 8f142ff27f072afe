"""Flags made from option models, so that a new parameter needs no code here."""

import argparse
from collections.abc import Iterable, Mapping
from typing import Any, Literal, get_args, get_origin

from solvers.errors import OptionError
from solvers.validation import Model, quote


def flag_of(field: str) -> str:
    return "--" + field.replace("_", "-")


def add_flags(parser: argparse.ArgumentParser, model: type[Model]) -> None:
    """One flag for each field. Read them back with `read_flags`."""
    add_shared_flags(parser, {"": model})


def add_shared_flags(parser: argparse.ArgumentParser, models: Mapping[str, type[Model]]) -> None:
    """The same for several named models, of which a run uses one. They may share fields."""
    for field in fields_of(models.values()):
        owners = {name: model for name, model in models.items() if field in model.model_fields}
        model = next(iter(owners.values()))
        info = model.model_fields[field]
        defaults = ", ".join(
            f"{_shown(owner.model_fields[field].default)}{f' for {name}' if name else ''}"
            for name, owner in owners.items()
        )
        text = f"{info.title or field}. {info.description or ''} Default: {defaults}."
        how: dict[str, Any] = {"metavar": "N"}
        if info.annotation is bool:
            how = {"action": argparse.BooleanOptionalAction}
        elif get_origin(info.annotation) is Literal:
            choices = (get_args(o.model_fields[field].annotation) for o in owners.values())
            how = {"metavar": "|".join(dict.fromkeys(str(c) for own in choices for c in own))}
        elif model.range_of(field) is None:
            how = {"metavar": "TEXT"}
        parser.add_argument(
            flag_of(field), default=argparse.SUPPRESS, help=text.replace("%", "%%"), **how
        )


def read_flags(arguments: argparse.Namespace, model: type[Model]) -> dict[str, Any]:
    """The model's flags that were given, checked. An error names the flag."""
    given = {
        field: _number(value) if model.range_of(field) else value
        for field, value in vars(arguments).items()
        if field in model.model_fields
    }
    try:
        checked = model.from_dict(given)
    except OptionError as error:
        causes = (
            f"{flag_of(str(fault.path[0]))} {fault.message}" if fault.path else fault.message
            for fault in error.faults
        )
        raise OptionError("; ".join(causes), error.faults) from None
    return {field: getattr(checked, field) for field in given}


def read_chosen_flags(
    arguments: argparse.Namespace, models: Mapping[str, type[Model]], name: str
) -> dict[str, Any]:
    """`read_flags` for one of the models. A flag that only the others have is an error."""
    for field in fields_of(models.values()):
        if field in arguments and field not in models[name].model_fields:
            owners = " and ".join(n for n, model in models.items() if field in model.model_fields)
            raise OptionError(f"{flag_of(field)} is for {owners}, not for {quote(name)}")
    return read_flags(arguments, models[name])


def fields_of(models: Iterable[type[Model]]) -> list[str]:
    return list(dict.fromkeys(field for model in models for field in model.model_fields))


def _number(text: str) -> int | float | str | None:
    """What is not a number stays text, for the model to say what it allows."""
    if text.strip().lower() == "none":
        return None
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text


def _shown(default: object) -> str:
    if isinstance(default, bool):
        return "on" if default else "off"
    return f"{default:g}" if isinstance(default, float) else str(default).lower()
