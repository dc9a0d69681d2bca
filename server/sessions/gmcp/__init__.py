"""Decides what a client is told over GMCP. Telnet and the web client get the same messages.

subscription.py tracks what one client wants and has been told. messages.py, rooms.py and links.py write the
messages, and packages.py has their names and format. requests.py reads the client's own questions,
jobs.py gives them turns, and menus.py, completion.py and editor.py answer them.
"""
