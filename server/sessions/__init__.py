"""Stands between the gateway and the game: logs players in, paces their lines and composes their pages.

manager.py takes the gateway's messages, and makes a Session for each connection. A line waits in
input_queue.py, and then goes to the game, or to a dialogue of login.py. output_sorter.py sorts the output
by session, screen.py composes each session's page, and outbox.py commits and only then sends it.
"""
