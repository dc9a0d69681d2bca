"""Translates the scripts of the old games to Mogemoge.

    programs.py      rewrites a MOBprogram as a DG trigger
    parser.py        reads a trigger's body
    translation.py   makes a trigger's handlers with events.py, and its commands with command_triggers.py
    statements.py    writes a body, with variables.py and list_loops.py
    commands.py      writes a line that acts on the world, with calls.py and the files *_commands.py
    expressions.py   writes an expression, with fields.py
    scope.py         what is known at each line, and values.py the code for one value
    specials.py      picks the ready-made scripts in special_scripts/

In DG every value is text, and a field of nothing is empty. Mogemoge has types, and fails on nil. So the
translator works out each value's type, and tests for nil only where it cannot tell that there is none.
"""
