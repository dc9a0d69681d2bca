"""Works out which command a line means. dispatcher.py gives the order in which these parts are asked.

aliases.py replaces a player's alias, and reading.py reads a line's first word as it stands. rewriting.py
turns any other line into such a plain one, with chains.py, wordings.py and the abbreviations of
vocabulary.py. speedwalks.py reads a word such as 3n2e.

objects.py finds what the rest of the line names, and handlers.py shows that to a world's own code.
memory.py holds what a player's later lines can refer to, and questions.py asks which thing was meant.
"""
