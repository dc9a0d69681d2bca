"""AP in words: a language of plain steps that compiles to AP. docs/players/words.md is the manual.

layout.py cuts a text into steps, tokens.py and parser.py read each step by grammar.lark, blocks.py puts the
steps together, and compiler.py makes the commands. syntax_errors.py words what goes wrong. wording.py has the
phrases that the compiler shares with its inverse, scripts/ap/explain.py. ready_made.do holds the macros that
everyone has.
"""
