"""`interspace new`: makes a small world to start from."""

import shlex
import shutil
from argparse import Namespace
from importlib.resources import as_file, files

from server.cli.failure import Failure
from server.cli.schemas import write_schemas

# Taplo's settings, which editors such as VS Code with Even Better TOML read. A later rule wins.
_RULES = {
    "room": "*/*.toml",
    "zone": "*/zone.toml",
    "item": "*/items/*.toml",
    "npc": "*/npcs/*.toml",
    "world": "world.toml",
}


def main(options: Namespace) -> int:
    folder = options.folder
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise Failure(f"{folder} is not an empty folder, so nothing was written")
    with as_file(files("server.cli")) as package:
        shutil.copytree(package / "starter", folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    write_schemas(folder / ".schemas")
    rules = (
        f'[[rule]]\ninclude = ["{glob}"]\nschema.path = ".schemas/{kind}.json"\n'
        for kind, glob in _RULES.items()
    )
    (folder / ".taplo.toml").write_text(
        "# Lets an editor complete and check these files.\n" + "\n".join(rules)
    )
    name = shlex.quote(str(folder))
    print(f"Made a world in {folder}. Start reading at world.toml. Then:")
    print(f"  interspace check {name}\n  interspace test {name}\n  interspace --rooms {name}")
    return 0
