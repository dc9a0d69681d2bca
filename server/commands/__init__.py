"""The commands that players type.

dispatcher.py takes a line to whatever does it, and table.py says how a command is declared. parser/ works out
which command is meant, and finding.py and phrases.py help with a command's words. The other files hold
the standard commands, which standard.py lists.
"""
