"""Finds a visitor's own address when their request came through the operator's proxies."""

import re
from collections.abc import Sequence
from ipaddress import IPv4Network, IPv6Network

from server.text.addresses import parse_address

Network = IPv4Network | IPv6Network

_WITH_PORT = re.compile(r"\[(.+)\](?::\d+)?|([\d.]+):\d+")


def is_among(address: str, networks: Sequence[Network]) -> bool:
    parsed = parse_address(address)
    return parsed is not None and any(parsed in network for network in networks)


def visitor_address(peer: str, forwarded_for: Sequence[str], proxies: Sequence[Network]) -> str:
    """Follow X-Forwarded-For back from `peer`, for as long as the address in hand is one of `proxies`.

    Each proxy appends the address that it saw. Anything before that was written by the visitor.
    """
    hops = ",".join(forwarded_for).split(",")
    while hops and is_among(peer, proxies) and (earlier := parse_address(_without_port(hops.pop()))):
        peer = str(earlier)
    return peer


def _without_port(hop: str) -> str:
    """Some proxies write 192.0.2.1:5000, or [2001:db8::1]:5000."""
    found = _WITH_PORT.fullmatch(hop.strip())
    return found[1] or found[2] if found else hop
