"""The table of the builder's interface, and the decorators that fill it.

A member gets the runtime and its subject, and then the script's arguments. It may return plain Python lists
and the world's own objects, and may raise Refusal.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, cast, get_args

from server.scripting.mogemoge.proxies import Kind

Function = TypeVar("Function", bound=Callable[..., Any])

# Kinds of object, for the decorators
THINGS = "item npc"
ACTORS = f"player {THINGS}"
HOLDERS = f"room {ACTORS}"
OWNERS = f"zone {HOLDERS}"


@dataclass(frozen=True, slots=True)
class Member:
    function: Callable[..., Any]
    arity: int | None  # None takes any number
    is_property: bool = False
    for_visitors: bool = False  # whether a home's code may call it on a player


INTERFACE: dict[Kind, dict[str, Member]] = {kind: {} for kind in get_args(Kind)}
FUNCTIONS: dict[str, Member] = {}  # those that have no subject


def method(
    kinds: str, name: str = "", is_property: bool = False, for_visitors: bool = False
) -> Callable[[Function], Function]:
    """Make a function a method of those kinds of object, or with no kinds a bare function."""

    def enter(function: Function) -> Function:
        code = function.__code__
        arity = None if code.co_flags & inspect.CO_VARARGS else code.co_argcount - 2
        for members in [INTERFACE[cast(Kind, kind)] for kind in kinds.split()] or [FUNCTIONS]:
            members[name or function.__name__.rstrip("_")] = Member(
                function, arity, is_property, for_visitors
            )
        return function

    return enter


def property_(kinds: str, name: str = "") -> Callable[[Function], Function]:
    return method(kinds, name, is_property=True)
