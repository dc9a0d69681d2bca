"""Kits: optional rules of play, which a world turns on by name.

api.py is the public interface, and all that a kit may import. Each package here is one kit. The other
modules stand behind the interface: kit.py holds what a kit declares, kit_world.py and line.py what its
functions are given, and storage.py its state and timers. installer.py is all that a game knows of them. If
any kit is on, it makes a connection.py, which uses commands.py and observer.py.
"""
