"""Mogemoge: the general scripting language, with prototype objects.

docs/builders/languages/mogemoge.md is the manual.

Scripts react to events through *tokens*. A token is a named message with an owner and arguments, which is
thrown into a *pool*. A *handler* (`join`) waits for a combination of tokens that passes its *guard*. An
*ignition* is one pass over the handlers, which fires those that can fire.

A host compiles a `Script` once, loads it into a `Machine` for each thing, and passes a `Run` to every call.
It keeps a `Pool`, and calls `ignite` with the handlers that should have a turn. After a ScriptError it rolls
back `run.undo`. standalone.py is the smallest such host.

    compiling  parser, with shared_rules → compiler → expression_codegen, codegen and waits → script
    running    machine → frames, on an instance's variables; runtime, values, operators, library
    matching   ignition → token_search, guided by guard_analysis → tokens
"""

from scripts.mogemoge.compiler import compile_command, compile_line, compile_script
from scripts.mogemoge.explain import why
from scripts.mogemoge.ignition import ignite
from scripts.mogemoge.instance import Instance
from scripts.mogemoge.machine import Handler, Machine
from scripts.mogemoge.runtime import (
    MISSING,
    Builtin,
    Host,
    HostObject,
    List,
    Map,
    Method,
    Missing,
    Object,
    Receiver,
    Run,
    Value,
)
from scripts.mogemoge.script import Script, Snippet
from scripts.mogemoge.standalone import StandaloneHost, run_alone
from scripts.mogemoge.tokens import Pool, Token
from scripts.mogemoge.values import call, describe, is_true, show, show_quoted

__all__ = [
    "MISSING",
    "Builtin",
    "Handler",
    "Host",
    "HostObject",
    "Instance",
    "List",
    "Machine",
    "Map",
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
