"""Serves the web client, and the operator's /healthz and /metrics.

listener.py accepts the sockets, and imports the rest only when the first arrives. site.py answers the
requests, connection.py joins a WebSocket to a session, and static/ is the client as browsers get it.
"""
