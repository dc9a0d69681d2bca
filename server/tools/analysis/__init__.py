"""What an editor needs to know about a world's files, saved or not. It knows no editor and no protocol.

    analysis = WorldAnalysis(root, texts)         # or WorldAnalysis(root), and then read_folder()
    analysis.set_draft(name, text)
    snapshot = analysis.check()
    problems(snapshot)                            # more of them after snapshot.finish()
    completions(snapshot, name, text, offset)     # likewise hover and definition
    highlights(name, text)

An offset counts the code points of a text whose lines end in LF.

world_analysis.py holds the files, and finds their faults with the checks of `interspace check`. problems.py
gives each fault its stretch of text. outline.py cuts any text into tokens, however unfinished it is, with
code_tokens.py, ap_words.py and schema_lookup.py. completion.py, lookup.py and highlighting.py answer from an
outline. They learn the world's names from scope.py and defined_names.py, and the built-in ones from
vocabulary.py, which manual.py describes.
"""

from server.content.tokens import KINDS, Token
from server.tools.analysis.completion import completions
from server.tools.analysis.highlighting import highlights
from server.tools.analysis.locations import Location
from server.tools.analysis.lookup import definition, hover
from server.tools.analysis.problems import Problem, problems, problems_alone
from server.tools.analysis.world_analysis import Snapshot, WorldAnalysis, is_read

__all__ = [
    "KINDS",
    "Location",
    "Problem",
    "Snapshot",
    "Token",
    "WorldAnalysis",
    "completions",
    "definition",
    "highlights",
    "hover",
    "is_read",
    "problems",
    "problems_alone",
]
