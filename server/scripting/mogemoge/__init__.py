"""Mogemoge in the world. docs/scripting.md is the builder's view of it.

rules.py is the way in. cast.py knows whose script is loaded where, and chain.py runs the ignitions that
follow from one deed. tokens.py and timers.py keep those two, and reports.py tells builders of faults.
Scripts see the world through faces.py, whose methods are in interface.py (with arguments.py).
vars.py and data.py store their values, and inspection.py answers builders' questions.
"""
