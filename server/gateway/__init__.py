"""Holds the sockets: telnet, TLS and the web. It knows sessions by id, and nothing of the world.

A connection in telnet/ or web/ turns its client's bytes into the messages of server/protocol.py, and the
game's pages into bytes. router.py carries those messages to the game and back.
"""
