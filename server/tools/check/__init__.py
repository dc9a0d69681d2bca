"""Finds the problems in a world that loading it does not. docs/builders/checking.md lists what is looked for.

findings.py runs every check, for the command line, for editors and for the running game.

    script_checker.py     runs the next three on the code that an edit can affect
    script_references.py  names, events and ids that refer to nothing
    script_mistakes.py    code that cannot do its job
    script_calls.py       waits that cannot work, and arguments that would be dropped
    language_mistakes.py  what VAL, ISL and PDL find wrong in scripts that load
    syntax_recovery.py    a script's faults after the first, at which the loader stops
    misread_files.py      files and keys in the wrong place
    world_layout.py       rooms, keys and files that nothing reaches
    socials.py            faults in socials and pages of help
    split_world.py        what breaks if some zones are run apart from the others
    split_code.py         the Mogemoge and ISL among that
"""
