"""Converts the old games' colour codes to our markup.

A text is read without its codes, and remembers its colours. They are put back once it has been reformatted.
"""

import re
from collections.abc import Callable

from server.text.colours import TAG, pieces_by_look
from server.tools.importer.records import Family

_ADDRESS = r"(?<=\w)@[\w-]{2,60}(?:\.[\w-]{1,60}){0,5}\.[a-z]{2,6}\b"
_ANSI = r"\x1b\[[0-9;]{0,20}[A-Za-z]"
_NO_ASIDE = r"(?![^{}\n]{0,80}\})"  # {aside} is no code
_BRACE = rf"\{{[{{/*-]|\{{[A-Za-z0-9!@#$%^&()]{_NO_ASIDE}"
_AT = rf"(?!{_ADDRESS})@(?:\[[fFbB][0-5]{{3}}\]|[@*A-Za-z0-9_+=()-])"
_TWO_ATS = r"@@[A-Za-z0-9]"
_TAB = r"\t(?:\[[fFbB][0-5]{3}\]|[A-Za-z0-9])"
_AMPERSAND = r"&[&A-Za-z0-9]"
_BACKTICK = r"`[`A-Za-z0-9](?![\w -]{0,40}'(?!\w))"  # `quoted' is no code

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_LITERALS = {"{{": "{", "{-": "~", "{/": "\n", "@@": "@", "@*": "@", "&&": "&", "``": "`"}

# The signs are common in drawings, so a kind of code is removed only from a file that shows it in use.
_IN_USE: dict[Family, dict[str, str]] = {
    "rom": {
        _BRACE: rf"\{{[xrgbycmwXRGBYCMWD0]{_NO_ASIDE}|\{{\{{\w",
        _TWO_ATS: r"@@N|@@[a-zGRWB][A-Za-z]{2}",
        _AT: rf"(?!{_ADDRESS})(?<!@)@n",
        _AMPERSAND: r"&[nxwD]\b|(?m:(?:^| )&[RGYBPCWOrgbpcwz][A-Za-z])",
        _BACKTICK: r"`[w0x](?![\w'])",
    },
    "circle": {
        _BRACE: r"\{x",
        _AT: rf"(?!{_ADDRESS})@[nrgbycmwRGBYCMWD]|\w@@\w|(?m:^\d+(?: \w+){{4}} -?\d+(?:(?: \w+){{7}})?$)",
        _TAB: r"\tn\b",
        _AMPERSAND: r"&[n0]\b",
    },
}

# The look that each code starts, by the code without its sign. Any other code ends a look, and so does white.
_USUAL = {"r": "red", "g": "green", "y": "yellow", "b": "blue", "m": "magenta", "c": "cyan", "p": "magenta"}
_USUAL |= {"o": "orange", "k": "grey"}
_USUAL |= {letter.upper(): colour for letter, colour in _USUAL.items()} | {"W": "bold"}
_IN_ORDER = ("red", "green", "yellow", "blue", "magenta", "cyan")
_ANSI_LOOKS = {f"{30 + number}m": colour for number, colour in enumerate(_IN_ORDER, 1)}
_LOOKS = {
    "{": _USUAL | dict(zip("123456!@#$%^8D", (*_IN_ORDER, *_IN_ORDER, "grey", "grey"), strict=True)),
    "@@": _USUAL | dict(zip("erbdlag", ("red", "green", "orange", "grey", "blue", "cyan", ""), strict=True)),
    "@": _USUAL | {"D": "grey", "u": "underline"},
    "\t": _USUAL | {"D": "grey", "u": "underline"},
    "&": _USUAL | {"z": "grey"},
    "`": _USUAL,
}


class Coloured(str):
    """A text that had colour codes. `looks` has the look of each of its characters but the blanks."""

    looks: list[str]


def colour_remover(family: Family, whole_file: str) -> Callable[[str], str]:
    """Returns a function that removes control characters, and the kinds of code that this file uses."""
    kinds = [codes for codes, evidence in _IN_USE[family].items() if re.search(evidence, whole_file)]
    pattern = re.compile("|".join([_ANSI, *kinds]))

    def uncoloured(text: str) -> str:
        looks: list[str] = []
        pieces, look, at = [], "", 0
        for code in (*pattern.finditer(text), None):
            pieces.append(text[at : code.start()] + _LITERALS.get(code[0], "") if code else text[at:])
            pieces[-1] = _CONTROLS.sub("", pieces[-1])
            if code or look or looks:
                looks += [look] * len("".join(pieces[-1].split()))
            if code:
                look, at = look if code[0] in _LITERALS else _look_of(code[0]), code.end()
        return _with_looks("".join(pieces), looks)

    return uncoloured


def single_spaced(text: str) -> str:
    """Joins a text's words with single spaces, and keeps its colours."""
    return _with_looks(" ".join(text.split()), text.looks if isinstance(text, Coloured) else [])


def marked_up(text: str, original: str) -> str:
    """Returns `text` as markup, in the colours of the text that it was reformatted or cut from."""
    if not isinstance(original, Coloured):
        return _escaped(text)
    if (start := "".join(original.lower().split()).find("".join(text.lower().split()))) < 0:
        return _escaped(text)
    remaining = iter(original.looks[start:])
    looks = [None if char.isspace() else next(remaining, "") for char in text] + [""]
    for at in reversed(range(len(text))):
        if text[at] == "[":  # which would escape a tag that came right after it
            looks[at] = looks[at + 1] or ""
    pieces = pieces_by_look(text, looks[:-1], "")
    return "".join(f"[{look}]{_escaped(piece)}[/]" if look else _escaped(piece) for piece, look in pieces)


def _escaped(text: str) -> str:
    return TAG.sub(r"[\g<0>", text) if "[" in text else text


def _with_looks(text: str, looks: list[str]) -> str:
    if not any(looks):
        return text
    coloured = Coloured(text)
    coloured.looks = looks
    return coloured


def _look_of(code: str) -> str:
    if code[0] == "\x1b":
        return _ANSI_LOOKS.get(code[-3:], "")
    return _LOOKS.get(code[:-1], {}).get(code[-1], "")
