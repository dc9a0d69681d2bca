"""Finds a visitor's own address when their request came through the operator's proxies."""

from collections.abc import Sequence
from ipaddress import IPv4Network, IPv6Network

from server.text.addresses import parse_address

Network = IPv4Network | IPv6Network


def is_among(address: str, networks: Sequence[Network]) -> bool:
    parsed = parse_address(address)
    return parsed is not None and any(parsed in network for network in networks)


def visitor_address(peer: str, forwarded_for: Sequence[str], proxies: Sequence[Network]) -> str:
    """Follow X-Forwarded-For back from `peer`, for as long as the address in hand is one of `proxies`.

    Each proxy appends the address that it saw. Anything before that was written by the visitor.
    """
    hops = ",".join(forwarded_for).split(",")
    while hops and is_among(peer, proxies) and (earlier := parse_address(hops.pop())):
        peer = str(earlier)
    return peer
