"""Reads a text in words into its steps, and the blocks that hold them.

The text is read line by line, with a stack of the blocks that are open.
"""

import re
import zlib
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, cast

from scripts.ap import limits
from scripts.ap.syntax import Node, Span
from scripts.ap.words import syntax_errors, wording
from scripts.ap.words.builder import Block, Definition, game_command
from scripts.ap.words.layout import BLOCK_WORDS, Piece, pieces
from scripts.ap.words.parser import Mismatch, parse
from scripts.ap.words.tokens import Highlight, as_phrase
from scripts.errors import ScriptError, Source, quote
from scripts.grammar import SyntaxFault

PAUSES_A_SLICE = 8  # the compiler pauses after each step, and within a long one
_LINE = re.compile(r"([^\S\n]*)([^\n]*)")
# A step that starts otherwise is a game command, and needs no look at the grammar.
_MAY_BE_KEYWORDS = {sentence.split()[0] for sentence in wording.COMMANDS}
_MAY_BE_KEYWORDS |= {"put", "remove", "store", "destroy", *syntax_errors.USAGE}


@dataclass(eq=False)
class WrittenBlock:
    """A block that is being read, or the whole text. compiler.py makes a command of it."""

    header: Block | Definition | None  # None for the whole text, and for a header that has an error
    piece: Piece
    indent: int  # of the header's line
    is_inline: bool = True  # so it closes at the end of this line
    body_indent: int | None = None
    body: list["Node | WrittenBlock"] = field(default_factory=list)
    otherwise: list["Node | WrittenBlock"] | None = None
    is_empty: bool = True  # no step has been written in the branch that is being read
    keeps_empty_branch: bool = False
    is_chained: bool = False  # it is the `if` of an `otherwise if`
    end: int = 0

    @property
    def steps(self) -> list["Node | WrittenBlock"]:
        return self.body if self.otherwise is None else self.otherwise

    @property
    def awaits_otherwise(self) -> bool:
        takes_one = self.header is None or (isinstance(self.header, Block) and self.header.takes_otherwise)
        return takes_one and self.otherwise is None and self.piece.kind == "header"


class BlockReader:
    def __init__(self, source: Source, most_errors: int) -> None:
        self._source, self._text, self._most_errors = source, source.text, most_errors
        self.key = f"{zlib.crc32(f'{source.name}:{source.text}'.encode(errors='replace')):x}"
        self.top = WrittenBlock(None, Piece("step", 0, 0), -1, is_inline=False)
        self.errors: list[ScriptError] = []
        self.highlights: list[Highlight] = []
        self._open = [self.top]

    def read(self) -> Iterator[None]:
        """Fill `top`, `errors` and `highlights`, and yield after each step."""
        for line in _LINE.finditer(self._text):
            if line[2]:
                yield from self._line(len(line[1].expandtabs(4)), *line.span(2))
            if len(self.errors) == self._most_errors:
                return
        while len(self._open) > 1:
            self._close()

    def fail(self, fault: SyntaxFault) -> None:
        if len(self.errors) < self._most_errors:
            self.errors.append(fault.error_in(self._source))

    def _line(self, indent: int, start: int, end: int) -> Iterator[None]:
        last: Piece | None = None
        in_block = any(block.indent < indent for block in self._open[1:])
        in_block |= syntax_errors.first_word(self._text, start) == "otherwise"
        for piece in pieces(self._text, start, end, in_block):
            if piece.kind not in ("step", "header"):
                kind = "comment" if piece.kind == "comment" else "keyword"
                self.highlights.append(Highlight(cast(Any, kind), piece.start, piece.end))
            if piece.kind not in ("comment", "filler"):
                try:
                    yield from self._piece(piece, last, indent)
                except SyntaxFault as fault:
                    self.fail(fault)
                last = piece
            yield
            if len(self.errors) == self._most_errors:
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

    def _dedent(self, indent: int, piece: Piece) -> WrittenBlock | None:
        """Close the blocks that a new line is not inside, and return the last of them."""
        closed = None
        while self._open[-1].indent >= indent:
            closed = self._close()
        block = self._open[-1]
        if block.body_indent is None:
            block.body_indent = indent
        elif indent != block.body_indent and not self.errors:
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
            self.highlights += seen
        if node:
            block.steps.append(replace(node, span=self.span(piece)))
        block.keeps_empty_branch |= block.otherwise is None and as_phrase(step) == wording.EMPTY_BRANCH

    def _header(self, piece: Piece, indent: int, is_chained: bool) -> Iterator[None]:
        block = WrittenBlock(None, piece, indent, is_chained=is_chained)
        self._open[-1].steps.append(block)
        self._open.append(block)
        if len(self._open) > 3 * limits.NESTING:  # not every block adds to the depth of the letters
            self._most_errors = len(self.errors) + 1
            raise too_deep(piece.start)
        try:
            block.header = yield from parse(self._text, piece.start, piece.end, "header", self.highlights)
        except Mismatch as mismatch:
            raise (yield from self._diagnosis(piece, mismatch)) from None
        if isinstance(block.header, Definition) and len(self._open) > 2:
            hint = "Close the block before it with 'end', or give it a line that is not indented."
            raise SyntaxFault(piece.start, "a macro cannot be defined inside a block", hint)

    def _diagnosis(self, piece: Piece, mismatch: Mismatch) -> Generator[None, None, SyntaxFault]:
        if self._most_errors > 1:  # looking for what was meant is a slice of work in itself
            yield from [None] * PAUSES_A_SLICE
        if piece.kind == "step" and syntax_errors.first_word(self._text, piece.start) in BLOCK_WORDS:
            try:
                yield from parse(self._text, piece.start, piece.end, "header", [])
            except Mismatch as as_header:
                mismatch = as_header
        return syntax_errors.diagnose(self._text, piece.start, piece.end, piece.kind, mismatch)

    def _end(self, piece: Piece, closed_by_indent: WrittenBlock | None) -> None:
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
                and isinstance(last := steps[-1], WrittenBlock)
                and (last.is_chained or len(self._open) == depth)
            ):
                self._open.append(last)
                last.is_inline, last.indent = True, indent
                steps = last.otherwise or []
            if len(self._open) == depth or not self._open[-1].awaits_otherwise:
                del self._open[depth:]
                self._open.append(WrittenBlock(None, piece, indent))
                hint = "It goes after the steps of an if, an ask or a try, and lines up with that word."
                raise SyntaxFault(piece.start, "this 'otherwise' belongs to nothing", hint)
        block = self._open[-1]
        self._require_steps(block)
        block.otherwise, block.body_indent, block.is_empty = [], None, True

    def _close(self) -> WrittenBlock:
        self._require_steps(self._open[-1])
        return self._open.pop()

    def _require_steps(self, block: WrittenBlock) -> None:
        if block.is_empty and block.header:
            block.is_empty = False
            what = self._text[block.piece.start : block.piece.end] if block.otherwise is None else "otherwise"
            hint = (
                "Write them after the colon, or indented on the lines below. In chat, 'do edit' takes lines."
            )
            self.fail(SyntaxFault(block.piece.start, f"{quote(what)} has no steps", hint))

    def span(self, piece: Piece) -> Span:
        return Span(self.key, piece.start, piece.end)


def too_deep(offset: int) -> SyntaxFault:
    return SyntaxFault(offset, f"blocks can nest {limits.NESTING} deep, and this goes deeper")
