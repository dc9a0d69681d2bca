"""Compiles a text in words to AP: its program, its events and its macros.

Every command keeps the span of the words that it came from, so the debugger can speak in them.
"""

import textwrap
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, cast

from scripts.ap import limits
from scripts.ap.parser import parse_in_slices
from scripts.ap.syntax import Events, Extension, Formula, Group, Handler, Node, Program
from scripts.ap.words import syntax_errors
from scripts.ap.words.blocks import PAUSES_A_SLICE, BlockReader, WrittenBlock, too_deep
from scripts.ap.words.builder import Block, Definition
from scripts.ap.words.tokens import Highlight
from scripts.errors import ScriptError, Source
from scripts.grammar import SyntaxFault, result_of

MOST_ERRORS = 20


class Macro(NamedTuple):
    """A macro, ready to be called. `key` names its source in spans, and is empty for one in letters."""

    name: str
    parameters: tuple[str, ...]
    body: Program
    source: Source
    key: str


class Script(NamedTuple):
    """A compiled text. It can be run only if it has no `errors`."""

    source: Source
    key: str
    program: Program
    events: Events
    macros: tuple[Macro, ...]  # the text of each one's source is that macro alone, as it is to be saved
    errors: tuple[ScriptError, ...]
    highlights: tuple[Highlight, ...]

    @property
    def has_steps(self) -> bool:
        """Whether it replaces the running program, as all do that are more than events and macros."""
        return bool(self.program) or not (self.events or self.macros)


def compile_words(source: Source, longest: int = limits.WORDS_LENGTH) -> Script:
    """Compile a text, or raise its first ScriptError."""
    return result_of(compile_in_slices(source, longest))


def compile_in_slices(source: Source, longest: int = limits.WORDS_LENGTH) -> Iterator[Script | None]:
    """Like `compile_words`, a little at a time. Yields None after each slice, and finally the result."""
    for script in inspect_in_slices(source, longest, most_errors=1):
        if script and script.errors:
            raise script.errors[0]
        yield script


def inspect_in_slices(
    source: Source, longest: int = limits.WORDS_LENGTH, most_errors: int = MOST_ERRORS
) -> Iterator[Script | None]:
    """Like `compile_in_slices`, for an editor: it goes on past errors, and lists them in the result."""
    compiler = _Compiler(source, most_errors)
    if len(source.text) > longest:
        compiler.reader.fail(SyntaxFault(longest, f"a text in words can be {longest:,} characters long"))
    else:
        for count, _ in enumerate(compiler.run(), 1):
            if count % PAUSES_A_SLICE == 0:
                yield None
    yield compiler.script()


def meant_as_words(text: str) -> str:
    """Return a short text if it compiles, or a near wording that does, or else empty text."""
    if len(text) <= syntax_errors.LONGEST_REPAIR:
        repairs = [*syntax_errors.repairs(text), syntax_errors.with_colon(text)]
        # `3 north` compiles as a command of the game, but that is not what was meant.
        for candidate in (*repairs, text) if text[:1].isdigit() else (text, *repairs):
            with suppress(ScriptError):
                if candidate and compile_words(Source("", candidate)):
                    return candidate
    return ""


def is_in_words(macro: str) -> bool:
    """Whether a saved macro is in words. No program in letters starts as those do."""
    return macro.startswith("to") and macro[2:3].isspace()


def macro_in_slices(source: Source) -> Iterator[Macro | None]:
    """Compile a saved macro, whether it is in words or in letters."""
    if is_in_words(source.text):
        for script in compile_in_slices(source):
            yield script and script.macros[0]._replace(name=source.name, source=source)
    else:
        for program in parse_in_slices(source, "program"):
            yield None if program is None else Macro(source.name, (), program, source, "")


class _Compiler:
    def __init__(self, source: Source, most_errors: int) -> None:
        self._source, self._text = source, source.text
        self.reader = BlockReader(source, most_errors)
        self._program: list[Node] = []
        self._events: list[Handler] = []
        self._macros: list[Macro] = []

    def script(self) -> Script:
        parts = self._program, self._events, self._macros, self.reader.errors, self.reader.highlights
        return Script(self._source, self.reader.key, *map(cast(Any, tuple), parts))

    def run(self) -> Iterator[None]:
        yield from self.reader.read()
        size = 0
        for step in self.reader.top.body if not self.reader.errors else ():
            try:
                size += yield from self._add(step)
                _check_size(size, step.piece.start if isinstance(step, WrittenBlock) else _start_of(step))
            except SyntaxFault as fault:
                return self.reader.fail(fault)

    def _add(self, step: Node | WrittenBlock) -> Generator[None, None, int]:
        """Add a step of the top level to the result. Returns how much longer it makes the program."""
        if isinstance(step, WrittenBlock) and isinstance(step.header, Definition):
            body = yield from self._commands(step.body)
            text = self._text[step.piece.start + len("to") : step.end]
            if "\n" in text:
                text = textwrap.dedent(f"{' ' * step.indent}to{text}".expandtabs(4))[len("to") :]
            source = Source(step.header.name, f"to{text}" + "\n" * ("\n" in self._text))
            if not is_in_words(source.text) or len(source.text) > limits.WORDS_LENGTH:
                raise SyntaxFault(step.piece.start, f"a macro can be {limits.WORDS_LENGTH:,} characters long")
            self._macros.append(Macro(*step.header, body, source, self.reader.key))
            return 0
        match node := (yield from self._command(step)):
            case Extension("_", ((Formula() as event,),), Group(body)):
                self._events.append(Handler.of(event, body, node.span))
                return 0
        self._program.append(node)
        return len(node.text)

    def _commands(self, steps: list[Node | WrittenBlock]) -> Generator[None, None, Program]:
        commands, size = [], 0
        for step in steps:
            commands.append((yield from self._command(step)))
            size += len(commands[-1].text)
            _check_size(size, _start_of(commands[-1]))
        return tuple(commands)

    def _command(self, step: Node | WrittenBlock) -> Generator[None, None, Node]:
        if not isinstance(step, WrittenBlock):
            return step
        assert isinstance(step.header, Block)
        body = Group((yield from self._commands(step.body)))
        otherwise = None if step.otherwise is None else Group((yield from self._commands(step.otherwise)))
        is_left_out = otherwise and not body.body and not step.keeps_empty_branch
        node = step.header.make(None if is_left_out else body, otherwise)
        if node.depth > limits.NESTING + (node.text[0] == "_" and step in self.reader.top.body):
            raise too_deep(step.piece.start)
        yield
        # An event's span takes in its steps, because the debugger lists events apart from any program.
        is_event = isinstance(node, Extension) and node.sign == "_"
        return replace(
            node, span=self.reader.span(step.piece._replace(end=step.end) if is_event else step.piece)
        )


def _start_of(node: Node) -> int:
    return node.span.start if node.span else 0


def _check_size(size: int, offset: int) -> None:
    if size > limits.TEXT_LENGTH:
        message = f"by here the program is over {limits.TEXT_LENGTH:,} characters long as letters"
        raise SyntaxFault(offset, message, "Move a part of it into a macro.")
