"""Lists every fault in a world, with the server's own loader."""

from argparse import Namespace

from server.files.faults import FileFaults
from server.world.english import counted
from server.world.loader.folder import read_folder
from server.world.loader.linker import link


def main(options: Namespace) -> int:
    folder = read_folder(options.folder)
    faults = []
    try:
        link(folder)
    except FileFaults as failed:
        faults = failed.faults
        print(failed)
    things = f"{counted(len(folder.items), 'item')}, {counted(len(folder.npcs), 'NPC')}"
    print(f"{len(folder.rooms)} rooms, {things}, {counted(len(faults), 'error')}")
    return 1 if faults else 0
