"""Decides what a client is told over GMCP. Telnet and the web client get the same messages.

subscription.py tracks what one client wants and has been told. messages.py and rooms.py write the messages,
and packages.py has their names and format.
"""
