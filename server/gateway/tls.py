"""Does TLS handshakes with the operator's certificate, which is read again whenever it is renewed."""

import asyncio
import logging
import socket
import ssl
from collections.abc import Callable
from pathlib import Path

log = logging.getLogger(__name__)

HANDSHAKE_SECONDS = 10.0


class CertificateError(Exception):
    """The certificate or its key cannot be used. The text is one line for the operator."""


class Certificate:
    def __init__(self, chain: Path, key: Path) -> None:
        self._files = (chain, key)
        self._seen = self._stamps()
        self._context = self._load()

    async def connect(self, client: socket.socket, protocol: Callable[[], asyncio.Protocol]) -> None:
        """Start TLS on an accepted socket and hand it to `protocol`. Returns when the handshake is done."""
        self._renew()
        await asyncio.get_running_loop().connect_accepted_socket(
            protocol, client, ssl=self._context, ssl_handshake_timeout=HANDSHAKE_SECONDS
        )

    def _renew(self) -> None:
        if (stamps := self._stamps()) != self._seen:
            self._seen = stamps
            try:
                self._context = self._load()
            except CertificateError as error:
                log.warning("%s; the old certificate stays in use", error)
            else:
                log.info("now using the new certificate in %s", self._files[0])

    def _stamps(self) -> list[int]:
        try:
            return [file.stat().st_ctime_ns for file in self._files]
        except OSError:
            return []

    def _load(self) -> ssl.SSLContext:
        chain, key = self._files

        def no_passphrase() -> str:  # or OpenSSL would wait for one to be typed
            raise CertificateError(f"the key in {key} has a passphrase; give a copy without one")

        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        try:
            for file in self._files:
                file.open("rb").close()  # OpenSSL does not say which file it cannot read
            context.load_cert_chain(chain, key, no_passphrase)
        except ssl.SSLError as error:
            if error.reason in ("KEY_VALUES_MISMATCH", "NO_CERTIFICATE_ASSIGNED"):
                raise CertificateError(f"the key in {key} is not that of the certificate {chain}") from None
            raise CertificateError(f"{chain} must hold a certificate and {key} its key, as PEM") from None
        except OSError as error:
            raise CertificateError(f"cannot read {error.filename}: {error.strerror}") from None
        return context
