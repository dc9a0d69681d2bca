"""Answers the requests of the web page /build, which come as GMCP in a player's own session.

requests.py holds each request to its limits, and to the authority that authority.py gives it. file_work.py
does the reading and writing, through the same editor as the building commands. analyst.py is the interface to
the analysis of unsaved text.
"""
