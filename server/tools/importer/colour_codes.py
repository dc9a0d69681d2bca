"""Takes the old games' colour codes out of a text. A character that a code escapes stays."""

import re
from collections.abc import Callable

from server.tools.importer.records import Family

_ADDRESS = r"(?<=\w)@[\w-]{2,60}(?:\.[\w-]{1,60}){0,5}\.[a-z]{2,6}\b"
_ANSI = r"\x1b\[[0-9;]{0,20}[A-Za-z]"
_NO_ASIDE = r"(?![^{}\n]{0,80}\})"  # {aside} is no code
_BRACE = rf"\{{[{{/*-]|\{{[A-Za-z0-9!@#$%^&()]{_NO_ASIDE}"
_AT = rf"(?!{_ADDRESS})@(?:\[[fFbB][0-5]{{3}}\]|[@*A-Za-z0-9_+=()-])"
_TWO_ATS = r"@@[A-Za-z0-9]"
_TAB = r"\t(?:\[[fFbB][0-5]{3}\]|[A-Za-z0-9])"
_AMPERSAND = r"&[&A-Za-z0-9]"
_BACKTICK = r"`[`A-Za-z0-9](?![\w -]{0,40}')"  # `quoted' is no code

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


def colour_remover(family: Family, whole_file: str) -> Callable[[str], str]:
    """Returns a function that removes the kinds of colour code which this file is seen to use."""
    kinds = [codes for codes, evidence in _IN_USE[family].items() if re.search(evidence, whole_file)]
    pattern = re.compile("|".join([_ANSI, *kinds]))
    return lambda text: pattern.sub(lambda code: _LITERALS.get(code[0], ""), text)
