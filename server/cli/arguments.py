"""Declares the subcommands and options of `interspace`, with their help."""

import argparse
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from db.location import hide_passwords


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        super().error(hide_passwords(message))


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="interspace",
        description="A MUD server in which everyone scripts. With no command, it runs the server.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('interspace')}")
    _add_game_flags(parser, "a SQLite file (default: interspace.db) or a postgresql:// URL")
    _add_listening_flags(parser)
    _add_serving_flags(parser)
    calls = parser.add_subparsers(dest="call", metavar="COMMAND")

    # A flag that stands before the call must not be reset by the call's own default.
    cluster: dict[str, Any] = {"allow_abbrev": False, "argument_default": argparse.SUPPRESS}
    gateway = calls.add_parser("gateway", help="hold the players' sockets, in a cluster", **cluster)
    node = calls.add_parser("node", help="run some zones or all, in a cluster", **cluster)
    for call in (gateway, node):
        call.add_argument("--nats", metavar="URL", help="such as nats://127.0.0.1:4222")
        _add_serving_flags(call)
    _add_listening_flags(gateway)
    _add_game_flags(node, "a postgresql:// URL, or a SQLite file for a lone node")
    node.add_argument("--zones", type=_zones, metavar="A,B", help="the zones to run (default: all)")

    run = calls.add_parser("run", help="run one script without a server", allow_abbrev=False)
    run.add_argument("file", type=Path, metavar="FILE")
    run.add_argument("--rooms", type=Path, metavar="DIR", default=argparse.SUPPRESS, help="the world, for AP")
    run.add_argument("--words", action="store_true", help="AP: print a .ap file in words, and run nothing")
    run.add_argument(
        "--letters", action="store_true", help="AP: print a .do file in letters, and run nothing"
    )
    run.add_argument("--steps", type=_positive, metavar="N", help="stop a script that needs more than this")
    run.add_argument(
        "--inputs", type=Path, metavar="FILE", help="ISL and PDL: a CSV file, a row for each cycle"
    )
    run.add_argument("--cycles", type=_positive, metavar="N", help="ISL and PDL: how many cycles to run")
    run.add_argument("--json", action="store_true", help="ISL: an object for each cycle, and no timeline")
    run.add_argument("--plot", action="store_true", help="PDL: plot the quantities")
    run.add_argument("--facts", type=Path, metavar="FILE", help="VAL: the world, as Prolog clauses")
    run.add_argument("--state", type=Path, metavar="FILE", help="VAL: the agent's own facts")
    run.add_argument("--goal", metavar="GOAL", help="VAL: what to plan for (default: the agent's goals)")
    run.add_argument("--agent", metavar="NAME", help="VAL: which agent, if the file has several")
    run.add_argument("--fast", action="store_true", help="VAL: a good plan soon, and not a shortest one")

    check = calls.add_parser("check", help="list every fault in a world", allow_abbrev=False)
    check.add_argument("folder", type=Path, metavar="DIR")
    check.add_argument("--json", action="store_true", help="as one JSON object, for editors")
    check.add_argument(
        "--zones", type=_zones, metavar="A,B", help="also what breaks if one node runs these and no others"
    )

    lsp = calls.add_parser("lsp", help="be a language server for an editor", allow_abbrev=False)
    lsp.add_argument("--stdio", action="store_true", help="changes nothing, but some editors pass it")

    new = calls.add_parser("new", help="make a small world to start from", allow_abbrev=False)
    new.add_argument("folder", type=Path, metavar="DIR", help="a new or empty folder")

    schemas = calls.add_parser("schemas", help="write JSON Schemas of the world's files", allow_abbrev=False)
    schemas.add_argument("folder", type=Path, metavar="DIR", help="where to put them, such as WORLD/.schemas")

    test = calls.add_parser("test", help="play a world's .play transcripts", allow_abbrev=False)
    test.add_argument("folder", type=Path, metavar="DIR")
    test.add_argument("files", type=Path, nargs="*", metavar="FILE", help="only these (default: all in DIR)")
    test.add_argument(
        "--seed", type=_positive, default=1, metavar="N", help="for scripts' chance (default: 1)"
    )
    test.add_argument("--record", action="store_true", help="write in the answers that are left open")
    test.add_argument("--socket", action="store_true", help="play a real server over telnet, in real time")

    map_ = calls.add_parser("map", help="draw a world's zones", allow_abbrev=False)
    map_.add_argument("folder", type=Path, metavar="DIR")
    map_.add_argument("--zone", action="append", metavar="ID", help="only this zone; can be repeated")
    map_.add_argument("--svg", type=Path, metavar="DIR", help="write ZONE.svg files here, and print no map")

    import_ = calls.add_parser(
        "import", help="convert a ROM, Merc, SMAUG, CircleMUD or tbaMUD world", allow_abbrev=False
    )
    import_.add_argument(
        "paths", type=Path, nargs="+", metavar="PATH", help="area files, or a world's folder"
    )
    import_.add_argument("--out", type=Path, required=True, metavar="DIR", help="a new or empty folder")
    import_.add_argument("--json", action="store_true", help="print only the summary, as JSON")

    backup = calls.add_parser("backup", help="copy the database, even while it is in use", allow_abbrev=False)
    backup.add_argument("file", metavar="FILE", help="the copy, which must not exist yet")
    _add_database_flags(backup)

    copy = calls.add_parser("copy", help="move a game between SQLite and PostgreSQL", allow_abbrev=False)
    copy.add_argument("source", metavar="FROM", help="a SQLite file or a postgresql:// URL")
    copy.add_argument("target", metavar="TO", help="another, which must hold no game")

    _add_account_actions(
        calls.add_parser("account", help="mend accounts while the server is stopped", allow_abbrev=False)
    )
    return parser


def _add_game_flags(parser: argparse.ArgumentParser, database: str) -> None:
    parser.add_argument("--rooms", type=Path, metavar="DIR", help="the world (default: the one that ships)")
    parser.add_argument("--db", metavar="DB", help=database)


def _add_listening_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", metavar="H", help="the address to listen on (default: 127.0.0.1)")
    parser.add_argument("--port", type=_port, metavar="N", help="default 4000; 0 picks a free one")
    web = parser.add_mutually_exclusive_group()
    web.add_argument("--web-port", type=_port, metavar="N", help="default: the telnet port plus 1")
    web.add_argument("--no-web", action="store_true", help="serve no web client")
    parser.add_argument("--tls-cert", type=Path, metavar="FILE", help="also serve telnet over TLS, with this")
    parser.add_argument("--tls-key", type=Path, metavar="FILE", help="its key, if that is in another file")
    parser.add_argument("--tls-port", type=_port, metavar="N", help="default: the telnet port plus 2")


def _add_serving_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--config", type=Path, metavar="FILE", help="a TOML file of settings")
    parser.add_argument(
        "--no-rate-limits",
        action="store_true",
        help="lift the limits on commands, connections, new accounts and AP pace, for tests and benchmarks",
    )


def _add_account_actions(account: argparse.ArgumentParser) -> None:
    _add_database_flags(account)
    actions = account.add_subparsers(dest="action", metavar="ACTION", required=True)
    for word, operands, meaning in (
        ("list", "", "list the accounts with their roles, and the bans and mutes"),
        ("admin", "name", "make a character an admin"),
        ("password", "name", "give a character a new random password, and print it"),
        ("unban", "name", "lift the ban of a character, an address or a network"),
        ("rename", "name new_name", "give a character another name"),
        ("delete", "name", "delete a character and all their data, for good"),
    ):
        action = actions.add_parser(word, help=meaning, description=meaning, allow_abbrev=False)
        for operand in operands.split():
            action.add_argument(operand, metavar=operand.upper())
        _add_database_flags(action)


def _add_database_flags(call: argparse.ArgumentParser) -> None:
    call.add_argument("--db", metavar="DB", default=argparse.SUPPRESS, help="the database's file or URL")
    call.add_argument(
        "--config", type=Path, metavar="FILE", default=argparse.SUPPRESS, help="the settings that name it"
    )


def _zones(text: str) -> list[str]:
    if not (zones := text.lower().replace(",", " ").split()):
        raise argparse.ArgumentTypeError("name at least one zone")
    return zones


def _port(text: str) -> int:
    if not (text.isdecimal() and len(text) <= 5 and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"a port is a number from 0 to 65535, not {text!r}")
    return int(text)


def _positive(text: str) -> int:
    if not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"a whole number above 0 is needed, not {text!r}")
    return int(text)
