"""Decides what a client is told over GMCP. Telnet and the web client get the same messages.

subscription.py tracks what one client wants and has been told. messages.py, rooms.py and links.py write the
messages, and packages.py has their names and format. requests.py answers the client's own questions, from
menus.py and completion.py.
"""
