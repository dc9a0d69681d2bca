"""The tools that builders run beside the game. server/cli has the command line for each.

check/ finds faults in a world, transcripts/ plays its tests, map/ draws its zones, and importer/ converts
worlds from other MUDs. analysis/ answers editors: through lsp/, and for /build through analysis_process/.
"""
