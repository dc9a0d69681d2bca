"""The settings with which a gateway or a node reaches NATS."""

import ssl
from dataclasses import dataclass, field
from typing import Annotated
from urllib.parse import unquote, urlsplit

from pydantic import Field

from server.cluster.bus import BusError
from server.content.validation import Table

_Text = Annotated[str, Field(min_length=1)]

# The operator's URL is not quoted, since it may hold a password.
_WRONG_URL = (
    "a URL of NATS looks like nats://HOST:4222, or tls://USER:PASSWORD@HOST:4222; "
    "in a password, write / as %2F, ? as %3F, # as %23 and a comma as %2C"
)


@dataclass(frozen=True)
class NatsServer:
    url: str  # without the credentials, which nats-py would not decode
    user: str | None = None
    password: str | None = field(default=None, repr=False)
    token: str | None = field(default=None, repr=False)


class NatsSettings(Table):
    url: _Text | None = None  # or several, with commas between them
    ca: _Text | None = None  # the file of the authority that signed the server's certificate
    certificate: _Text | None = None  # our own, if the server asks for one
    key: _Text | None = None

    def servers(self) -> list[NatsServer]:
        """Raises BusError if there is no URL, or one is not of NATS."""
        if not self.url:
            raise BusError("say where NATS is, with --nats nats://HOST:4222 or as nats.url")
        try:
            return [_parse(each.strip()) for each in self.url.split(",")]
        except ValueError:
            raise BusError(_WRONG_URL) from None

    def tls_context(self, server: NatsServer) -> ssl.SSLContext | None:
        """With a context, nats-py refuses a server that offers no TLS."""
        if self.key and not self.certificate:
            raise BusError("nats.key needs its certificate, as nats.certificate")
        if not (server.url.startswith("tls:") or self.ca or self.certificate):
            return None
        try:
            context = ssl.create_default_context(cafile=self.ca)
            if self.certificate:
                context.load_cert_chain(self.certificate, self.key, password="")  # or it would ask for one
        except (OSError, ValueError) as error:
            files = ", ".join(filter(None, (self.ca, self.certificate, self.key)))
            reason = "they must be PEM files, with a key that fits and has no passphrase"
            if isinstance(error, OSError) and not isinstance(error, ssl.SSLError):
                reason = str(error.strerror)
            raise BusError(f"cannot read the certificates for NATS ({files}): {reason}") from None
        return context


def _parse(url: str) -> NatsServer:
    """Raises ValueError."""
    parts = urlsplit(url)
    has_more = parts.path.strip("/") or parts.query or parts.fragment
    if parts.scheme not in ("nats", "tls") or not parts.hostname or parts.port == 0 or has_more:
        raise ValueError
    bare = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"
    name = unquote(parts.username) if parts.username else None
    if parts.password is None:
        return NatsServer(bare, token=name)
    return NatsServer(bare, name, unquote(parts.password))
