"""Describes the public interface. Run on a release, it prints that release's sample."""

import ast
import inspect
import json
import textwrap
from importlib import import_module

import typer.main

PACKAGES = ("symapsp", "explicit")


def public_names(module):
    if module.__name__ in PACKAGES:
        return dir(module)
    own = (
        name
        for name, value in vars(module).items()
        if getattr(value, "__module__", None) == module.__name__ and not name.startswith("_")
    )
    return list(getattr(module, "__all__", own))


def public(module):
    """Each name that a module offers, and those of its public submodules, with its value."""
    for name in public_names(module):
        value = getattr(module, name)
        yield f"{module.__name__}.{name}", value
        if inspect.ismodule(value) and value.__name__ not in PACKAGES:
            yield from public(value)


def members(cls):
    """The public attributes and the operators that our code gives a class or its instances."""
    found = set()
    for base in cls.__mro__:
        if base.__module__.split(".")[0] in PACKAGES:
            found |= {*getattr(base, "__annotations__", ()), *vars(base)}
            found |= {
                node.attr
                for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(base))))
                if isinstance(node, ast.Attribute)
                and isinstance(node.ctx, ast.Store)
                and getattr(node.value, "id", None) == "self"
            }
    return sorted(name for name in found if name[0] != "_" or _is_operator(cls, name))


def _is_operator(cls, name):
    unseen = name in ("__init__", "__new__", "__post_init__", "__getnewargs__", "__reduce__")
    return name.endswith("__") and not unseen and inspect.isfunction(getattr(cls, name, None))


def parameters(value):
    """Like "graph method= * weight= **options", where = marks a default; None if not callable."""
    try:
        given = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return None
    bare = [
        p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else 0) for p in given
    ]
    return str(inspect.Signature(bare))[1:-1].replace("=0", "=").replace(",", "")


def commands():
    """Each command's arguments and flags. A flag that takes a value ends in =."""
    program = typer.main.get_command(import_module("symapsp._cli.app").app)
    for name, command in {"": program, **program.commands}.items():
        words, flags = [], []
        for p in command.params:
            if p.param_type_name == "argument":
                words.append(p.name + "=" * (not p.required))
            else:
                flags += [flag + "=" * (not p.is_flag) for flag in p.opts + p.secondary_opts]
        yield name, {"arguments": " ".join(words), "flags": " ".join(flags)}


def describe():
    names = {}
    for package in PACKAGES:
        for name, value in public(import_module(package)):
            names[name] = parameters(value)
            if inspect.isclass(value):
                for member in members(value):
                    called = None if member[0] == "_" else getattr(value, member, None)
                    names[f"{name}.{member}"] = parameters(called)
            elif name.endswith(".METHODS"):
                names |= {f"{name}[{key}]": None for key in value}
    return {"names": names, "commands": dict(commands())}


if __name__ == "__main__":
    print(json.dumps(describe(), indent=1))
