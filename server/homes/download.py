"""Packs a home as a world's folder, which `interspace` can check and serve as it is."""

from collections.abc import Collection, Mapping
from io import BytesIO

from server.homes.files import world_file

_ZONE = "home"


def as_zip(texts: Mapping[str, str], kits: Collection[str]) -> bytes:
    from zipfile import ZIP_DEFLATED, ZipFile  # here, to keep start-up quick

    packed = BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        archive.writestr("world.toml", world_file(_ZONE, kits))
        for name, text in sorted(texts.items()):
            archive.writestr(f"{_ZONE}/{name}", text)
    return packed.getvalue()
