"""The settings with which a gateway or a node reaches NATS."""

import ssl
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import Field

from server.cluster.bus import BusError
from server.content.validation import Table

_Text = Annotated[str, Field(min_length=1)]


class NatsSettings(Table):
    url: _Text | None = None  # or several, with commas between them
    ca: _Text | None = None  # the file of the authority that signed the server's certificate
    certificate: _Text | None = None  # our own, if the server asks for one
    key: _Text | None = None

    @property
    def urls(self) -> list[str]:
        """Raises BusError if there is none, or one is no URL of NATS."""
        if not self.url:
            raise BusError("say where NATS is, with --nats nats://HOST:4222 or as nats.url")
        urls = [each.strip() for each in self.url.split(",")]
        if not all(map(_is_valid, urls)):  # it is not quoted, since it may hold a password
            raise BusError("a URL of NATS looks like nats://HOST:4222, or tls://USER:PASSWORD@HOST:4222")
        return urls

    def tls_context(self, url: str) -> ssl.SSLContext | None:
        if not (url.startswith("tls:") or self.ca or self.certificate):
            return None
        try:
            context = ssl.create_default_context(cafile=self.ca)
            if self.certificate:
                context.load_cert_chain(self.certificate, self.key)
        except (OSError, ValueError):
            files = ", ".join(filter(None, (self.ca, self.certificate, self.key)))
            raise BusError(
                f"cannot read the certificates for NATS ({files}); they must be PEM files"
            ) from None
        return context


def _is_valid(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in ("nats", "tls") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
