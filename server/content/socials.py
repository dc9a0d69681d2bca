"""The format of `socials.toml`, and the socials that every world has.

A social is a ready-made gesture, such as `smile`. The docstrings and descriptions of these tables are
published in the JSON Schema.
"""

import re
from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, ConfigDict, Field, StringConstraints

from scripts.errors import quote
from server.content.faults import Fault, FileFaults
from server.content.toml_document import Document
from server.content.validation import PLACEHOLDER, Table, validate

MOST_SOCIALS = 2000
LONGEST_LINE = 500

SLOT = re.compile(r"\{(\w+)\}")
WORD = re.compile(r"[^\W\d_][\w-]{0,29}")


def _line(slots: tuple[str, ...], text: str) -> str:
    if text != PLACEHOLDER and not text.isprintable():
        raise ValueError("must be one line, with no control characters")
    if unknown := [slot[0] for slot in SLOT.finditer(text) if slot[1] not in slots]:
        raise ValueError(f"can have {' and '.join(f'{{{each}}}' for each in slots)}, but not {unknown[0]}")
    return text


_Text = Annotated[str, StringConstraints(min_length=1, max_length=LONGEST_LINE)]
_Line = Annotated[_Text, AfterValidator(partial(_line, ("actor",)))]
_AimedLine = Annotated[_Text, AfterValidator(partial(_line, ("actor", "target")))]


class Lines(Table):
    """What is shown. {actor} stands for the name of whoever does it."""

    you: _Line = Field(description="To whoever does it.")
    others: _Line | None = Field(default=None, description="To the rest of the room.")


class AimedLines(Table):
    """What is shown. {actor} stands for the name of whoever does it, and {target} for the one aimed at."""

    you: _AimedLine = Field(description="To whoever does it.")
    target: _AimedLine | None = Field(
        default=None, description="To the one aimed at, who by default sees what the others do."
    )
    others: _AimedLine | None = Field(default=None, description="To the rest of the room.")


class Social(Table):
    """One social, with its lines for each way in which it can be done."""

    alone: Lines | None = Field(default=None, description="When its word is typed by itself.")
    at: AimedLines | None = Field(default=None, description="When it is aimed at someone or something.")
    self: Lines | None = Field(default=None, description="When it is aimed at oneself. By default, as alone.")

    def with_lines(self, change: Callable[[str], str]) -> "Social":
        """Returns a copy in which each line has been put through `change`."""
        ways = {
            way: lines.model_copy(update={to: line and change(line) for to, line in lines})
            for way, lines in self
            if lines
        }
        return self.model_copy(update=ways)


class SocialsFile(Table):
    """socials.toml, beside world.toml. Each table is named for the word that players type."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Social] = Field(init=False)


def read_socials(path: Path, text: str | None = None) -> dict[str, Social]:
    """Reads a file of socials, by their words. Raises FileFaults."""
    document = Document(path, text)
    if len(document.data) > MOST_SOCIALS:
        raise FileFaults([document.fault((), f"a world can have {MOST_SOCIALS:,} socials, and no more")])
    faults: list[Fault] = []
    socials: dict[str, Social] = validate(document, SocialsFile, faults).model_extra or {}
    for word, social in socials.items():
        if not WORD.fullmatch(word) or word != word.casefold():
            rule = "use one word in lower case, of up to 30 letters"
            faults.append(document.fault((word,), f"{quote(word)} cannot be a social's name: {rule}"))
        elif not (social.alone or social.at or faults):
            faults.append(document.fault((word,), f"{quote(word)} needs 'alone.you' or 'at.you'"))
    if faults:
        raise FileFaults(faults)
    return socials


@cache
def standard_socials() -> Mapping[str, Social]:
    return read_socials(Path(__file__).with_name("standard_socials.toml"))
