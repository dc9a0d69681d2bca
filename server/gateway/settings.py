"""Declares the [telnet], [web] and [listing] tables of the settings file."""

import re
from ipaddress import ip_network
from typing import Annotated

from pydantic import AfterValidator, Field

from server.content.validation import Table
from server.gateway.proxies import Network

Port = Annotated[int, Field(ge=0, le=65535)]
_Entry = Annotated[str, Field(max_length=500)]


def _network(text: str) -> str:
    try:
        ip_network(text, strict=False)
    except ValueError:
        raise ValueError('must be an IP address or a network, such as "127.0.0.1" or "10.0.0.0/8"') from None
    return text


def _origin(text: str) -> str:
    if not re.fullmatch(r"https?://[^/\s]+/?", text):
        raise ValueError('must be a scheme and a host with no path, such as "https://mud.example.org"')
    return text.lower().removesuffix("/")


def _token(text: str) -> str:
    if text and not re.fullmatch(r"[!-~]{16,200}", text):
        raise ValueError("must be 16 to 200 ASCII characters, with no spaces")
    return text


class _ProxiedSettings(Table):
    proxies: list[Annotated[str, AfterValidator(_network)]] = Field(default_factory=list)

    def proxy_networks(self) -> list[Network]:
        return [ip_network(proxy, strict=False) for proxy in self.proxies]


class TelnetSettings(_ProxiedSettings):
    """For both telnet ports. A connection from one of `proxies` must start with a PROXY header."""


class WebSettings(_ProxiedSettings):
    enabled: bool = True
    host: Annotated[str, Field(min_length=1)] | None = None
    port: Port | None = None
    https: bool = False
    origins: list[Annotated[str, AfterValidator(_origin)]] = Field(default_factory=list)
    metrics_token: Annotated[str, AfterValidator(_token)] = ""


class Listing(Table):
    """The operator's description of the game for MUD lists. Each key is the MSSP variable of that name."""

    hostname: _Entry = ""
    contact: _Entry = ""
    website: _Entry = ""
    discord: _Entry = ""
    icon: _Entry = ""
    language: _Entry = ""
    location: _Entry = ""
    created: _Entry = ""
    genre: _Entry = ""
    gameplay: _Entry = ""
    status: _Entry = ""
