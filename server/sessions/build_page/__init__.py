"""Answers the requests of the web page /build, which come as GMCP in a player's own session.

requests.py checks the authority and the limits of each request. file_work.py does the reading and writing,
through the same editor as the building commands. analyst.py is the interface to the analysis of unsaved text.
"""
