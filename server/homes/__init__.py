"""Homes: a zone for each player, in which they build and script with no role.

records.py    what is stored: each home's owner, state and files, and where its guests came from
files.py      links a home's files by themselves, so that they can name nothing outside, and holds its quotas
play_state.py measures and deletes what a home's scripts have stored
homes.py      the entry point: coming and going, putting a home into play while anyone is in it, and editing
download.py   a home as a world's folder, in a zip

What a home's code may do is in scripting/principal.py, and how much in scripting/home_meters.py.
"""
