"""Runs one game as several processes: gateways, which hold the sockets, and nodes, which run the zones.

It is another transport for the messages of protocol.py, and another Store. Nothing below it knows of it, and
it needs the extra `interspace[cluster]`. docs/contributors/cluster-design.md says how it works.
"""
