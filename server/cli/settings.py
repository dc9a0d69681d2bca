"""The server's settings: a flag beats the configuration file, which beats the default."""

from argparse import Namespace
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from server.files.document import Document
from server.files.faults import Fault, FileFaults
from server.files.validation import Table, validate
from server.limits import Limits

# Beside the `server` package, in a checkout and in an installed wheel alike.
SHIPPED_WORLD = Path(__file__).parents[2] / "rooms"


def _without_nul(text: str) -> str:
    if "\0" in text:
        raise ValueError("must not hold a NUL character")
    return text


_Text = Annotated[str, Field(min_length=1), AfterValidator(_without_nul)]


class Settings(Table):
    rooms: _Text = str(SHIPPED_WORLD)
    db: _Text = "interspace.db"
    host: _Text = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65535)] = 4000
    limits: Limits = Limits()


def read_settings(options: Namespace) -> Settings:
    settings = _from_file(options.config) if options.config else Settings()
    flags = {
        "rooms": options.rooms and str(options.rooms),
        "db": options.db and str(options.db),
        "host": options.host or None,  # an empty host would listen on every address
        "port": options.port,
    }
    return settings.model_copy(update={key: value for key, value in flags.items() if value is not None})


def _from_file(path: Path) -> Settings:
    faults: list[Fault] = []
    settings = validate(Document(path), Settings, faults)
    if faults:
        raise FileFaults(faults)
    paths = {"rooms": settings.rooms, "db": settings.db}
    given = {
        key: str(path.parent / value) for key, value in paths.items() if key in settings.model_fields_set
    }
    return settings.model_copy(update=given)
