"""Plays a world's `.play` transcripts. docs/testing.md describes them.

transcript.py reads one, and rehearsal.py plays it on a venue: local.py is a game in this process on a
virtual clock, and remote.py a real server behind a socket.
"""
