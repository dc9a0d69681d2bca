"""The engines of the five scripting languages: AP, Mogemoge, ISL, VAL and PDL.

Nothing here does I/O or reads a clock. The program that uses an engine, called its *host*, supplies the world
and the time. Every fault in a script is raised as a `ScriptError`.

A file or a class with the same job has the same name in every language that needs it:

    grammar.lark        the grammar
    parser.py           turns text into a syntax tree
    syntax.py           the nodes of that tree
    syntax_errors.py    words the message for text that does not parse
    compiler.py         `compile_script`, which turns text into a `Script`
    codegen.py          turns nodes into Python closures
    static_analysis.py  finds the names that a script uses, without running it
    script.py           `Script`: compiled code, which holds no state and can be shared
    machine.py          `Machine`: runs a script for one owner
    state.py            `State`: the data that a machine keeps between runs
    library.py          the built-in commands or functions
    explain.py          tells an author what a script does, or why it is stuck
    limits.py           the limits on size, and the prices in steps
"""
