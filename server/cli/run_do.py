"""Tries a program in words, as run_ap.py does one in letters."""

import sys
from argparse import Namespace
from dataclasses import replace

from scripts.ap.syntax import Extension, Group, spell
from scripts.ap.words.compiler import compile_words
from scripts.errors import Source
from server.cli.run_ap import parsed, run_with_avatar

# It is far above the limit in the game, so that `--words` of the longest program in letters can be run.
LONGEST_FILE = 1_000_000


def run(source: Source, options: Namespace) -> int:
    # Only a text with a line end has comments.
    source = replace(source, text=source.text.removesuffix("\n") + "\n")
    script = parsed(lambda: compile_words(source, LONGEST_FILE))
    if not options.letters:
        return run_with_avatar(source, options, lambda runner: runner.start_words(script))
    events = [Extension("_", ((each.formula,),), Group(each.program)) for each in script.events]
    print(spell([*events, *script.program]))
    for macro in script.macros:
        header = " with ".join(filter(None, (macro.name, " and ".join(macro.parameters))))
        print(f"The macro {header} is: {spell(macro.body)}", file=sys.stderr)
    return 0
