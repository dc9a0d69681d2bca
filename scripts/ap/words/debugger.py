"""Says where a program stands, in the words that its author wrote."""

from typing import NamedTuple

from wcwidth import wcswidth

from scripts.ap.explain import explain_events
from scripts.ap.program_queue import frames, nodes
from scripts.ap.state import State
from scripts.ap.syntax import Handler, Scope, Span
from scripts.ap.values import Value
from scripts.errors import Place, Source, quote


class Step(NamedTuple):
    """A step or a block's header, as a stretch of the text that it is in."""

    source: Source
    start: int
    end: int

    @property
    def words(self) -> str:
        return self.source.text[self.start : self.end].partition("\n")[0]

    def __str__(self) -> str:
        """Such as `'north'`, or in a longer text `'north', on line 3 of tour`."""
        if "\n" not in self.source.text:
            return quote(self.words, 60)
        return f"{quote(self.words, 60)}, on line {Place(self.source, self.start).line} of {self.source.name}"


def step_at(state: State, span: Span | None) -> Step | None:
    source = state.sources.get(span.source) if span else None
    return Step(source, span.start, span.end) if span and source else None


def current_step(state: State) -> Step | None:
    """The step that the program is in or will do next, if there is a program and it is in words."""
    if not state.sources:
        return None
    if state.wake_at is not None:
        return step_at(state, state.last_step)
    for node in nodes(state.active) if state.active else nodes(state.held):
        if node.text or (isinstance(node, Scope) and node.members):
            return step_at(state, node.span or state.last_step)
    return None


def marked_program(state: State, width: int) -> list[str]:
    """The text of the program with its current step marked, and inside a call, that of the macro too."""
    step = current_step(state)
    if step is None:
        return []
    scopes = [frame.scope for frame in frames(state.active or state.held)]
    events = [index for index, scope in enumerate(scopes) if scope.kind == "event"]
    calls = [scope for scope in scopes[: min(events, default=None)] if scope.kind == "call"]
    lines = []
    if calls and (first_call := step_at(state, calls[-1].span)):
        depth = f", {len(calls)} calls deep" if calls[1:] else ""
        lines += [*_marked(first_call, width), f"In the macro {calls[0].name}{depth}:"]
    return [*lines, *_marked(step, width), f"It is at {step}."]


def local_values(state: State) -> dict[str, Value]:
    """The local names that the current step can see."""
    found: dict[str, Value] = {}
    for frame in frames(state.active or state.held):
        found = frame.scope.variables | found
        if frame.scope.hides_outer_names:
            break
    return found


def handler_lines(state: State, handler: Handler) -> list[str]:
    """An event's handler as it was written, or if it was written in letters, explained."""
    header = step_at(state, handler.span)
    if header is None:
        return explain_events((handler,))
    lines = header.source.text[header.start : header.end].split("\n")
    indent = header.start - header.source.text.rfind("\n", 0, header.start) - 1
    return [lines[0], *(line[indent:] if line[:indent].isspace() else line for line in lines[1:])]


def _marked(step: Step, width: int) -> list[str]:
    """The whole text of a step, with `>` before its line and carets under it if they fit."""
    lines, start = [], 0
    for line in step.source.text.rstrip().split("\n"):
        is_current = start <= step.start <= start + len(line)
        lines.append(f"{'>' if is_current else ' '} {line.expandtabs(4)}".rstrip())
        if is_current and 0 < wcswidth(lines[-1]) < width:
            before = wcswidth(line[: step.start - start].expandtabs(4))
            lines.append(f"  {' ' * before}{'^' * wcswidth(step.words.expandtabs(1))}")
        start += len(line) + 1
    return lines
