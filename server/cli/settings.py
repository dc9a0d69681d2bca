"""Reads the server's settings. A flag beats the configuration file, which beats the default."""

from argparse import Namespace
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from db.location import is_url
from server.cluster.settings import NatsSettings
from server.content.faults import Fault, FileFaults
from server.content.toml_document import Document
from server.content.validation import AnyTable, Table, validate
from server.gateway.settings import Listing, Port, TelnetSettings, WebSettings
from server.limits import HomeQuotas, Limits
from server.world.shutdown import LONGEST_NOTICE

# Beside the `server` package, in a checkout and in an installed wheel alike.
SHIPPED_WORLD = Path(__file__).parents[2] / "rooms"


def _without_nul(text: str) -> str:
    if "\0" in text:
        raise ValueError("must not hold a NUL character")
    return text


_Text = Annotated[str, Field(min_length=1), AfterValidator(_without_nul)]


class TlsSettings(Table):
    certificate: _Text | None = None
    key: _Text | None = None
    port: Port | None = None


class Settings(Table):
    rooms: _Text = str(SHIPPED_WORLD)
    db: _Text = "interspace.db"
    sync: bool = False
    host: _Text = "127.0.0.1"
    port: Port = 4000
    shutdown_seconds: Annotated[int, Field(ge=0, le=LONGEST_NOTICE)] = 0
    limits: Limits = Limits()
    homes: HomeQuotas = HomeQuotas()
    telnet: TelnetSettings = TelnetSettings()
    web: WebSettings = WebSettings()
    tls: TlsSettings = TlsSettings()
    listing: Listing = Listing()
    zones: Annotated[list[_Text], Field(min_length=1)] | None = None
    nats: NatsSettings = NatsSettings()


def read_settings(options: Namespace) -> Settings:
    settings = _from_file(options.config) if options.config else Settings()
    web_enabled = False if options.no_web else True if options.web_port is not None else None
    return _with(
        settings,
        rooms=options.rooms,
        db=options.db,
        host=options.host or None,  # an empty host would listen on every address
        port=options.port,
        zones=getattr(options, "zones", None),
        nats=_with(settings.nats, url=getattr(options, "nats", None)),
        web=_with(settings.web, enabled=web_enabled, port=options.web_port),
        tls=_with(settings.tls, certificate=options.tls_cert, key=options.tls_key, port=options.tls_port),
    )


def _from_file(path: Path) -> Settings:
    faults: list[Fault] = []
    settings = validate(Document(path), Settings, faults)
    if faults:
        raise FileFaults(faults)

    def from_its_folder(table: AnyTable, *keys: str) -> AnyTable:
        given = table.model_dump(include=set(keys), exclude_unset=True)
        return _with(table, **{key: path.parent / value for key, value in given.items()})

    tls = from_its_folder(settings.tls, "certificate", "key")
    paths = ["rooms"] if is_url(settings.db) else ["rooms", "db"]
    return _with(
        from_its_folder(settings, *paths),
        tls=tls,
        nats=from_its_folder(settings.nats, "ca", "certificate", "key"),
    )


def _with(table: AnyTable, **values: object) -> AnyTable:
    """A copy of `table` with these values. A value of None leaves its setting as it was."""
    given = {key: value for key, value in values.items() if value is not None}
    return table.model_copy(update={key: str(v) if isinstance(v, Path) else v for key, v in given.items()})
