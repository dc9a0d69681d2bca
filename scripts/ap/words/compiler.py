"""Compiles a text in words to AP: its program, its events and its macros.

The text is read line by line, with a stack of the blocks that are open. A block's commands are made when it
closes. Every command keeps the span of the words that it came from, so the debugger can speak in them.
"""

import re
import textwrap
import zlib
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, cast

from scripts.ap import limits
from scripts.ap.parser import parse_in_slices
from scripts.ap.syntax import Events, Extension, Formula, Group, Handler, Node, Program, Span
from scripts.ap.words import syntax_errors, wording
from scripts.ap.words.builder import Block, Definition, game_command
from scripts.ap.words.layout import BLOCK_WORDS, Piece, pieces
from scripts.ap.words.parser import Mismatch, parse
from scripts.ap.words.tokens import Highlight, as_phrase
from scripts.errors import ScriptError, Source, quote
from scripts.grammar import SyntaxFault

MOST_ERRORS = 20
_PAUSES_A_SLICE = 8  # the compiler pauses after each step, and within a long one
_LINE = re.compile(r"([^\S\n]*)([^\n]*)")

# A step that starts otherwise is a game command, and needs no look at the grammar.
_MAY_BE_KEYWORDS = {sentence.split()[0] for sentence in wording.COMMANDS}
_MAY_BE_KEYWORDS |= {"put", "remove", "store", "destroy", *syntax_errors.USAGE}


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
    return cast(Script, deque(compile_in_slices(source, longest), maxlen=1).pop())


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
        compiler.fail(SyntaxFault(longest, f"a text in words can be {longest:,} characters long"))
    else:
        for count, _ in enumerate(compiler.run(), 1):
            if count % _PAUSES_A_SLICE == 0:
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


@dataclass(eq=False)
class _Block:
    """A block that is being read, or the whole text. It is made into a command by `_command`."""

    header: Block | Definition | None  # None for the whole text, and for a header that has an error
    piece: Piece
    indent: int  # of the header's line
    is_inline: bool = True  # so it closes at the end of this line
    body_indent: int | None = None
    body: list["Node | _Block"] = field(default_factory=list)
    otherwise: list["Node | _Block"] | None = None
    is_empty: bool = True  # no step has been written in the branch that is being read
    keeps_empty_branch: bool = False
    is_chained: bool = False  # it is the `if` of an `otherwise if`
    end: int = 0

    @property
    def steps(self) -> list["Node | _Block"]:
        return self.body if self.otherwise is None else self.otherwise

    @property
    def awaits_otherwise(self) -> bool:
        takes_one = self.header is None or (isinstance(self.header, Block) and self.header.takes_otherwise)
        return takes_one and self.otherwise is None and self.piece.kind == "header"


class _Compiler:
    def __init__(self, source: Source, most_errors: int) -> None:
        self._source, self._text, self._most_errors = source, source.text, most_errors
        self._key = f"{zlib.crc32(f'{source.name}:{source.text}'.encode(errors='replace')):x}"
        self._top = _Block(None, Piece("step", 0, 0), -1, is_inline=False)
        self._open = [self._top]
        self._errors: list[ScriptError] = []
        self._highlights: list[Highlight] = []
        self._program: list[Node] = []
        self._events: list[Handler] = []
        self._macros: list[Macro] = []

    def script(self) -> Script:
        parts = self._program, self._events, self._macros, self._errors, self._highlights
        return Script(self._source, self._key, *map(cast(Any, tuple), parts))

    def fail(self, fault: SyntaxFault) -> None:
        if len(self._errors) < self._most_errors:
            self._errors.append(fault.error_in(self._source))

    def run(self) -> Iterator[None]:
        for line in _LINE.finditer(self._text):
            if line[2]:
                yield from self._line(len(line[1].expandtabs(4)), *line.span(2))
            if len(self._errors) == self._most_errors:
                return
        while len(self._open) > 1:
            self._close()
        size = 0
        for step in self._top.body if not self._errors else ():
            try:
                size += yield from self._add(step)
                _check_size(size, step.piece.start if isinstance(step, _Block) else _start_of(step))
            except SyntaxFault as fault:
                return self.fail(fault)

    # Reading

    def _line(self, indent: int, start: int, end: int) -> Iterator[None]:
        last: Piece | None = None
        in_block = any(block.indent < indent for block in self._open[1:])
        in_block |= syntax_errors.first_word(self._text, start) == "otherwise"
        for piece in pieces(self._text, start, end, in_block):
            if piece.kind not in ("step", "header"):
                kind = "comment" if piece.kind == "comment" else "keyword"
                self._highlights.append(Highlight(cast(Any, kind), piece.start, piece.end))
            if piece.kind not in ("comment", "filler"):
                try:
                    yield from self._piece(piece, last, indent)
                except SyntaxFault as fault:
                    self.fail(fault)
                last = piece
            yield
            if len(self._errors) == self._most_errors:
                return
        if last and last.kind in ("header", "otherwise"):
            for block in self._open:
                block.is_inline = False
        while self._open[-1].is_inline:
            self._close()

    def _piece(self, piece: Piece, last: Piece | None, indent: int) -> Iterator[None]:
        closed = self._dedent(indent, piece) if last is None else None
        if piece.kind == "end":
            self._end(piece, closed)
        elif piece.kind == "otherwise":
            self._otherwise(piece, last is None, indent)
        else:
            self._open[-1].is_empty = False
            if last and last.kind == "end" and self._text[last.end : piece.start].isspace():
                hint = 'Put a comma after it. To say the word, put it in quotes: say "the end".'
                self.fail(SyntaxFault(last.start, "'end' closes the block here", hint))
            if piece.kind == "header":
                is_chained = bool(last and last.kind == "otherwise" and self._text[last.end - 1] != ":")
                yield from self._header(piece, indent, is_chained)
            else:
                yield from self._step(piece)
        for block in self._open:
            block.end = piece.end

    def _dedent(self, indent: int, piece: Piece) -> _Block | None:
        """Close the blocks that a new line is not inside, and return the last of them."""
        closed = None
        while self._open[-1].indent >= indent:
            closed = self._close()
        block = self._open[-1]
        if block.body_indent is None:
            block.body_indent = indent
        elif indent != block.body_indent and not self._errors:
            hint = "Line it up with the step above it. Only the lines below a colon are indented further."
            self.fail(SyntaxFault(piece.start, "this line's indent matches no block", hint))
        return closed

    def _step(self, piece: Piece) -> Iterator[None]:
        _, start, end = piece
        step, word, block = self._text[start:end], syntax_errors.first_word(self._text, start), self._open[-1]
        seen: list[Highlight] = []
        try:
            if word not in _MAY_BE_KEYWORDS:
                raise Mismatch(start, [])
            node = yield from parse(self._text, start, end, "step", seen)
        except Mismatch as mismatch:
            if word in syntax_errors.USAGE:
                raise (yield from self._diagnosis(piece, mismatch)) from None
            if fault := syntax_errors.slipped_header(step, start):
                raise fault from None
            seen = [Highlight("command", start, end)]
            node = game_command(step, start)
        finally:
            self._highlights += seen
        if node:
            block.steps.append(replace(node, span=self._span(piece)))
        block.keeps_empty_branch |= block.otherwise is None and as_phrase(step) == wording.EMPTY_BRANCH

    def _header(self, piece: Piece, indent: int, is_chained: bool) -> Iterator[None]:
        block = _Block(None, piece, indent, is_chained=is_chained)
        self._open[-1].steps.append(block)
        self._open.append(block)
        if len(self._open) > 3 * limits.NESTING:  # not every block adds to the depth of the letters
            self._most_errors = len(self._errors) + 1
            raise _too_deep(piece.start)
        try:
            block.header = yield from parse(self._text, piece.start, piece.end, "header", self._highlights)
        except Mismatch as mismatch:
            raise (yield from self._diagnosis(piece, mismatch)) from None
        if isinstance(block.header, Definition) and len(self._open) > 2:
            hint = "Close the block before it with 'end', or give it a line that is not indented."
            raise SyntaxFault(piece.start, "a macro cannot be defined inside a block", hint)

    def _diagnosis(self, piece: Piece, mismatch: Mismatch) -> Generator[None, None, SyntaxFault]:
        if self._most_errors > 1:  # looking for what was meant is a slice of work in itself
            yield from [None] * _PAUSES_A_SLICE
        if piece.kind == "step" and syntax_errors.first_word(self._text, piece.start) in BLOCK_WORDS:
            try:
                yield from parse(self._text, piece.start, piece.end, "header", [])
            except Mismatch as as_header:
                mismatch = as_header
        return syntax_errors.diagnose(self._text, piece.start, piece.end, piece.kind, mismatch)

    def _end(self, piece: Piece, closed_by_indent: _Block | None) -> None:
        if closed_by_indent:
            closed_by_indent.end = piece.end
        elif self._open[-1].is_inline:
            self._open[-1].end = piece.end
            while self._close().is_chained:
                pass
        else:
            hint = 'A block of indented lines needs none. To say the word, put it in quotes: say "the end".'
            raise SyntaxFault(piece.start, "this 'end' closes nothing", hint)

    def _otherwise(self, piece: Piece, starts_line: bool, indent: int) -> None:
        """Go on with the nearest open block that can take an `otherwise`, or else the one just closed."""
        while not starts_line and self._open[-1].is_inline and not self._open[-1].awaits_otherwise:
            self._close()
        if starts_line or not self._open[-1].is_inline:
            depth, steps = len(self._open), self._open[-1].steps
            while (
                steps
                and isinstance(last := steps[-1], _Block)
                and (last.is_chained or len(self._open) == depth)
            ):
                self._open.append(last)
                last.is_inline, last.indent = True, indent
                steps = last.otherwise or []
            if len(self._open) == depth or not self._open[-1].awaits_otherwise:
                del self._open[depth:]
                self._open.append(_Block(None, piece, indent))
                hint = "It goes after the steps of an if, an ask or a try, and lines up with that word."
                raise SyntaxFault(piece.start, "this 'otherwise' belongs to nothing", hint)
        block = self._open[-1]
        self._require_steps(block)
        block.otherwise, block.body_indent, block.is_empty = [], None, True

    def _close(self) -> _Block:
        self._require_steps(self._open[-1])
        return self._open.pop()

    def _require_steps(self, block: _Block) -> None:
        if block.is_empty and block.header:
            block.is_empty = False
            what = self._text[block.piece.start : block.piece.end] if block.otherwise is None else "otherwise"
            hint = (
                "Write them after the colon, or indented on the lines below. In chat, 'do edit' takes lines."
            )
            self.fail(SyntaxFault(block.piece.start, f"{quote(what)} has no steps", hint))

    # Making commands

    def _add(self, step: Node | _Block) -> Generator[None, None, int]:
        """Add a step of the top level to the result. Returns how much longer it makes the program."""
        if isinstance(step, _Block) and isinstance(step.header, Definition):
            body = yield from self._commands(step.body)
            text = self._text[step.piece.start + len("to") : step.end]
            if "\n" in text:
                text = textwrap.dedent(f"{' ' * step.indent}to{text}".expandtabs(4))[len("to") :]
            source = Source(step.header.name, f"to{text}" + "\n" * ("\n" in self._text))
            if not is_in_words(source.text) or len(source.text) > limits.WORDS_LENGTH:
                raise SyntaxFault(step.piece.start, f"a macro can be {limits.WORDS_LENGTH:,} characters long")
            self._macros.append(Macro(*step.header, body, source, self._key))
            return 0
        match node := (yield from self._command(step)):
            case Extension("_", ((Formula() as event,),), Group(body)):
                self._events.append(Handler.of(event, body, node.span))
                return 0
        self._program.append(node)
        return len(node.text)

    def _commands(self, steps: list[Node | _Block]) -> Generator[None, None, Program]:
        commands, size = [], 0
        for step in steps:
            commands.append((yield from self._command(step)))
            size += len(commands[-1].text)
            _check_size(size, _start_of(commands[-1]))
        return tuple(commands)

    def _command(self, step: Node | _Block) -> Generator[None, None, Node]:
        if not isinstance(step, _Block):
            return step
        assert isinstance(step.header, Block)
        body = Group((yield from self._commands(step.body)))
        otherwise = None if step.otherwise is None else Group((yield from self._commands(step.otherwise)))
        is_left_out = otherwise and not body.body and not step.keeps_empty_branch
        node = step.header.make(None if is_left_out else body, otherwise)
        if node.depth > limits.NESTING + (node.text[0] == "_" and step in self._top.body):
            raise _too_deep(step.piece.start)
        yield
        # An event's span takes in its steps, because the debugger lists events apart from any program.
        is_event = isinstance(node, Extension) and node.sign == "_"
        return replace(node, span=self._span(step.piece._replace(end=step.end) if is_event else step.piece))

    def _span(self, piece: Piece) -> Span:
        return Span(self._key, piece.start, piece.end)


def _start_of(node: Node) -> int:
    return node.span.start if node.span else 0


def _check_size(size: int, offset: int) -> None:
    if size > limits.TEXT_LENGTH:
        message = f"by here the program is over {limits.TEXT_LENGTH:,} characters long as letters"
        raise SyntaxFault(offset, message, "Move a part of it into a macro.")


def _too_deep(offset: int) -> SyntaxFault:
    return SyntaxFault(offset, f"blocks can nest {limits.NESTING} deep, and this goes deeper")
