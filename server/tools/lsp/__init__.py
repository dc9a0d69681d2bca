"""The language server: it offers server/tools/analysis to editors, over the Language Server Protocol.

server.py answers the editor's requests. open_world.py follows one world's edits, in the editor and on disk,
and publishes its faults. positions.py converts between the analysis's offsets and the protocol's positions.
"""
