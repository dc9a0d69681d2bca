"""AP: the language in which players program their avatars. docs/players/ap.md is the manual.

`parse_program` turns text into a `Program`, which needs no compiling. A host gives each avatar a `Machine`,
starts a program on it, and calls `run` for a slice of work at a time. The machine keeps its data in a
`State`, and reaches the world only through the `Host` interface.
"""

from scripts.ap.host import Guide, Hop, Host, NotYet
from scripts.ap.letter_definitions import LetterDefinitions
from scripts.ap.machine import Machine, Outcome, Stop
from scripts.ap.parser import parse_events, parse_program
from scripts.ap.state import State
from scripts.ap.syntax import Events, Program, spell, spell_events
from scripts.ap.values import Value

__all__ = [
    "Events",
    "Guide",
    "Hop",
    "Host",
    "LetterDefinitions",
    "Machine",
    "NotYet",
    "Outcome",
    "Program",
    "State",
    "Stop",
    "Value",
    "parse_events",
    "parse_program",
    "spell",
    "spell_events",
]
