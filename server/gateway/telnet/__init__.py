"""Speaks telnet, with the options that MUD clients add to it. connection.py joins the other files."""
