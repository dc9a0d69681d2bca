"""From sockets to the game and back.

In: telnet.py (with negotiation.py) -> lines.py -> session.py -> dialogues.py, or the game.
Out: the world's journal -> outbox.py, which commits first -> telnet.py -> render.py (with wrap.py).
"""
