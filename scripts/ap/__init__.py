"""AP: the language in which players program their avatars. docs/ap.md is its manual.

Text goes through parser.py to syntax.py's nodes. machine.py runs them: it keeps state.py, does the
commands in basics.py, and reaches the world only through host.py.
"""
