"""Mogemoge: prototype objects, and rules that join tokens. docs/mogemoge.md is the manual.

    text → parser → syntax → compiler → closures, which run on frames
    throw → tokens (the pool) → search, guided by planner → matcher → a handler's body

A host compiles a `Script` once, loads it into an `Instance` for each thing, and passes a `Run` to all that
it calls. It keeps a `Pool`, and calls `ignite` with the handlers that should have a turn. Every fault is a
ScriptError, after which the host rolls back `run.undo`. standalone.py is the smallest such host.
"""

from scripts.mogemoge.instance import (
    Handler,
    Instance,
    Script,
    Snippet,
    compile_command,
    compile_line,
    compile_script,
)
from scripts.mogemoge.matcher import ignite, why
from scripts.mogemoge.run import Host, Run, call
from scripts.mogemoge.standalone import StandaloneHost, run_alone
from scripts.mogemoge.tokens import Pool, Token
from scripts.mogemoge.values import (
    MISSING,
    Builtin,
    HostObject,
    List,
    Method,
    Missing,
    Object,
    Receiver,
    Value,
    describe,
    is_true,
    show,
    show_quoted,
)

__all__ = [
    "MISSING",
    "Builtin",
    "Handler",
    "Host",
    "HostObject",
    "Instance",
    "List",
    "Method",
    "Missing",
    "Object",
    "Pool",
    "Receiver",
    "Run",
    "Script",
    "Snippet",
    "StandaloneHost",
    "Token",
    "Value",
    "call",
    "compile_command",
    "compile_line",
    "compile_script",
    "describe",
    "ignite",
    "is_true",
    "run_alone",
    "show",
    "show_quoted",
    "why",
]
