"""Writes the types of a kernel's arguments as text, so that the kernel can be compiled before it is called.

A line holds a kernel's name and then one word for each argument. `int64` is a number, and `float32:2C` is an array with
two dimensions in C's layout. A last `r` marks an array as read-only. `module.Class(a,b)` is a named tuple.
"""

from importlib import import_module
from typing import Any

from numba import types

_PACKAGE = "workbench."


def format_signature(function: Any, arguments: tuple[Any, ...]) -> str:
    """Returns the line for a kernel's Python function and the Numba types of its arguments."""
    return " ".join([_name_of(function), *map(_format_type, arguments)])


def parse_signature(line: str) -> tuple[Any, tuple[Any, ...]]:
    """Returns the kernel that a line names, and the Numba types of its arguments."""
    name, *arguments = line.split()
    return _named(name), tuple(map(_parse_type, arguments))


def _format_type(kind: Any) -> str:
    if isinstance(kind, types.Array):
        return f"{kind.dtype}:{kind.ndim}{kind.layout}{'' if kind.mutable else 'r'}"
    if isinstance(kind, types.BaseNamedTuple):
        return f"{_name_of(kind.instance_class)}({','.join(map(_format_type, kind))})"
    return str(kind)


def _parse_type(word: str) -> Any:
    if "(" in word:
        name, _, fields = word.removesuffix(")").partition("(")
        return types.BaseTuple.from_types([_parse_type(field) for field in fields.split(",")], _named(name))
    name, _, shape = word.partition(":")
    number = types.boolean if name == "bool" else getattr(types, name)
    return types.Array(number, int(shape[0]), shape[1], readonly=shape.endswith("r")) if shape else number


def _name_of(thing: Any) -> str:
    return f"{thing.__module__.removeprefix(_PACKAGE)}.{thing.__name__}"


def _named(name: str) -> Any:
    module, _, attribute = name.rpartition(".")
    return getattr(import_module(_PACKAGE + module), attribute)
