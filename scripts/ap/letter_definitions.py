"""Lets a room redefine AP's letters, each as a program of its own."""

from collections.abc import Mapping
from dataclasses import replace

from scripts.ap.syntax import Basic, Formula, Parameter, Program, Reference, rewrite

_ARGUMENT = Reference("arg")


class LetterDefinitions:
    """One room's definitions of letters, prepared so that expanding them always ends.

    Inside a definition, a letter keeps its standard meaning if expanding it would lead back to the letter
    being defined. That covers the letter itself, and both sides of a pair such as `l = "r"`, `r = "l"`, which
    therefore swaps the two. Any other letter means what the room says.
    """

    def __init__(self, definitions: Mapping[str, Program]) -> None:
        uses = {letter: _letters_in(program) for letter, program in definitions.items()}
        reaches = {letter: _reachable(letter, uses) for letter in definitions}
        self._definitions = {
            letter: _marked(program, {other for other in definitions if letter in reaches[other]})
            for letter, program in definitions.items()
        }

    def expand(self, letter: str, argument: str) -> Program | None:
        """The definition of `letter` with `#arg` filled in, or None if the room has none."""
        definition = self._definitions.get(letter)
        if definition is None:
            return None

        def filled(parameter: Parameter) -> Parameter:
            match parameter:
                case (Formula(operator, operands),):
                    return (Formula(operator, tuple(map(filled, operands))),)
            return tuple(filter(None, (argument if part == _ARGUMENT else part for part in parameter)))

        return tuple(
            rewrite(node, lambda same: same, filled) if "#arg" in node.text else node for node in definition
        )


def _letters_in(program: Program) -> set[str]:
    letters = set()

    def note(command: Basic) -> Basic:
        letters.add(command.letter)
        return command

    for node in program:
        rewrite(node, note, lambda same: same)
    return letters


def _reachable(start: str, uses: Mapping[str, set[str]]) -> set[str]:
    """The letters that expanding `start` can lead to, including itself."""
    found, waiting = {start}, [start]
    while waiting:
        new = uses.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return found


def _marked(program: Program, letters: set[str]) -> Program:
    """A copy of `program` in which these letters keep their standard meanings."""

    def mark(command: Basic) -> Basic:
        return replace(command, standard=True) if command.letter in letters else command

    return tuple(rewrite(node, mark, lambda same: same) for node in program)
