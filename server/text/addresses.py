"""Reads IP addresses, and groups them as the limits on connections count them."""

from ipaddress import IPv4Address, IPv6Address, IPv6Network, ip_address


def parse_address(text: str) -> IPv4Address | IPv6Address | None:
    """Returns None if `text` is not an address. An IPv4 address in IPv6's form comes back as IPv4."""
    try:
        address = ip_address(text.strip().partition("%")[0])
    except ValueError:
        return None
    return (isinstance(address, IPv6Address) and address.ipv4_mapped) or address


def normal_address(text: str) -> str:
    """The usual spelling of an address: 192.0.2.1, and not ::ffff:192.0.2.1."""
    return str(parse_address(text) or text)


def address_group(address: str) -> str:
    """The key that limits count an address under. For IPv6 it is the /64, as anyone has a whole one."""
    parsed = parse_address(address) if ":" in address else None
    if isinstance(parsed, IPv6Address):
        return str(IPv6Network((parsed, 64), strict=False))
    return str(parsed or address)
