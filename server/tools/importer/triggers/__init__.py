"""Translates the scripts of the old games to Mogemoge.

    programs.py     rewrites a MOBprogram as a DG trigger
    parser.py       reads a trigger's body
    events.py       makes a handler or a command for each event of a trigger
    statements.py   writes a body, with commands.py, expressions.py and fields.py
    scope.py        what is known at each line, and values.py the code for one value
    specials.py     picks the ready-made scripts in special_scripts/

In DG every value is text, and a field of nothing is empty. Mogemoge has types, and fails on nil. So the
translator works out each value's type, and tests for nil only where it cannot tell that there is none.
"""
