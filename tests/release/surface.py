"""What programs can call besides the API, as plain data: the Python library, the commands and the settings."""

import inspect
from dataclasses import fields, is_dataclass
from importlib import import_module

import click

_DATA_MODULES = ("product", "problem", "plan", "result", "errors")


def public_names() -> list[str]:
    """As docs/architecture.md and docs/formats.md promise them."""
    names = ["balancing.solver.solve", "balancing.solver.warm_up"]
    for module in (import_module(f"balancing.{name}") for name in _DATA_MODULES):
        classes = inspect.getmembers(module, inspect.isclass)
        names += [f"{module.__name__}.{name}" for name, each in classes if each.__module__ == module.__name__]
    return names + [f"balancing.formats.{name}" for name in import_module("balancing.formats").__all__]


def described(name: str) -> dict:
    module, _, member = name.rpartition(".")
    thing = getattr(import_module(module), member)
    if not callable(thing):
        return {"value": plain(thing)}
    parameters = [
        {"name": each.name, "positional": each.kind != each.KEYWORD_ONLY}
        | ({} if each.default is each.empty else {"default": plain(each.default)})
        for each in inspect.signature(thing).parameters.values()
    ]
    if not inspect.isclass(thing):
        return {"parameters": parameters}
    members = {*dir(thing), *(each.name for each in (fields(thing) if is_dataclass(thing) else ()))}
    return {
        "parameters": parameters,
        "members": sorted(each for each in members if not each.startswith("_")),
        "bases": [base.__name__ for base in thing.__mro__[1:-1]],
    }


def commands() -> dict:
    from service.cli import main

    context = click.Context(main)
    return {
        name: {
            flag: {"default": plain(each.to_info_dict()["default"]), "choices": list(getattr(each.type, "choices", ()))}
            for each in main.get_command(context, name).params
            for flag in each.opts
        }
        for name in main.list_commands(context)
    }


def settings() -> dict:
    from service.settings import Settings

    return plain(Settings())


def plain(value):
    if is_dataclass(value):
        return {each.name: plain(getattr(value, each.name)) for each in fields(value)}
    if isinstance(value, dict):
        return {name: plain(each) for name, each in value.items()}
    if isinstance(value, tuple | list | frozenset | set):
        return [plain(each) for each in (value if isinstance(value, tuple | list) else sorted(value))]
    return value if isinstance(value, int | float | str | None) else str(value)
