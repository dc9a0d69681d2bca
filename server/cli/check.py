"""Lists every fault in a world, with the server's own loader."""

import logging
from argparse import Namespace

from db.rows import Saved
from server.files.faults import Fault, FileFaults
from server.game import Game
from server.world.clock import VirtualClock
from server.world.english import counted
from server.world.loader.files import read_files
from server.world.loader.folder import Folder
from server.world.loader.linker import link


def main(options: Namespace) -> int:
    folder = Folder(options.folder, read_files(options.folder, {}))
    logging.disable(logging.WARNING)  # a script that fails is listed below
    try:
        # Making a game runs the top level of every script that is in it.
        game = Game(link(folder), Saved(), VirtualClock(), limits=None, seed=0)
        faults = sorted({Fault.from_script(error) for error in game.rules.reports.load_errors.values()})
    except FileFaults as failed:
        faults = failed.faults
    finally:
        logging.disable(logging.NOTSET)
    for fault in faults:
        print(fault)
    things = f"{counted(len(folder.items), 'item')}, {counted(len(folder.npcs), 'NPC')}"
    print(f"{len(folder.rooms)} rooms, {things}, {counted(len(faults), 'error')}")
    return 1 if faults else 0
