"""Plays a world's `.play` transcripts, which are its tests. docs/builders/testing.md describes them.

parser.py reads a transcript into steps, runner.py plays and checks them, and recording.py writes in missing
answers. They reach the game through the interface in driver.py, which has two implementations:
local_driver.py runs a game in this process on a virtual clock, and telnet_driver.py starts a real server.
"""
