"""Fifty players look, talk and walk, on Interspace and on TinyMUX."""

import sys

from bench.rounds import compare, seat_players
from bench.servers import TINYMUX_INSTALLER, interspace, tinymux


def main() -> None:
    if not TINYMUX_INSTALLER.exists():
        sys.exit("This benchmark needs Debian's tinymux package.")
    with interspace() as ours, tinymux() as peer:
        games = {"Interspace": (ours, seat_players(ours)), "TinyMUX": (peer, seat_players(peer))}
        own, other = compare(games).values()
    print(f"  Interspace over TinyMUX: rate {own.rate / other.rate:.2f}, p99 {own.p99_ms / other.p99_ms:.2f}")
