"""Compiles Mogemoge text: a whole script, a command's body, or a line that a builder typed."""

from collections.abc import Sequence

from scripts.errors import Source
from scripts.mogemoge import syntax as s
from scripts.mogemoge.codegen import CodeGenerator
from scripts.mogemoge.frames import Routine
from scripts.mogemoge.parser import parse_script, parse_snippet
from scripts.mogemoge.scopes import Scope
from scripts.mogemoge.script import Rule, Script, Snippet
from scripts.mogemoge.waits import WAIT, WaitingGenerator


def compile_top_level(source: Source, block: s.Block) -> tuple[Routine, tuple[Rule, ...]]:
    """Compile a parsed script into its top-level code and its handlers."""
    generator = _generator(source)
    return generator.top_level(block), tuple(generator.rules)


def compile_routine(source: Source, parameters: Sequence[str], block: s.Block) -> Routine:
    """Compile parsed statements, with `parameters` as their local variables."""
    return CodeGenerator(source).routine(0, parameters, block)


def compile_script(source: Source) -> Script:
    """Compile a Mogemoge script. Raises ScriptError at the first fault."""
    return Script(*compile_top_level(source, parse_script(source)))


def compile_command(source: Source, parameters: Sequence[str] = ()) -> Snippet:
    """Compile a command's body.

    `parameters` are its local variables, `result` gives its value, and the last `;` is optional.
    """
    generator = _generator(source)
    return Snippet(
        generator.body(Scope(parameters, generator.top), 0, len(parameters), parse_snippet(source))
    )


def compile_line(source: Source, parameters: Sequence[str] = ()) -> Snippet:
    """Compile a line like a command, except that a bare expression at its end gives its value."""
    return Snippet(compile_routine(source, parameters, giving_last_value(parse_snippet(source))))


def giving_last_value(block: s.Block) -> s.Block:
    """If a block ends in a bare expression, turn that into a `result`."""
    if block and isinstance(last := block[-1], s.Evaluate):
        return (*block[:-1], s.Result(last.at, last.value))
    return block


def _generator(source: Source) -> CodeGenerator:
    return WaitingGenerator(source) if WAIT in source.text else CodeGenerator(source)
