"""Reads what a client asks about its player's game, and makes the job that will answer it."""

import re
from collections.abc import Callable

from server.game import Game
from server.sessions.gmcp import editor
from server.sessions.gmcp.completion import completions
from server.sessions.gmcp.jobs import Job
from server.sessions.gmcp.menus import menu
from server.sessions.gmcp.packages import message
from server.world.entities import Player
from server.world.refusal import Refusal

_QUESTION = re.compile(r"[^\ud800-\udfff]{0,500}")  # JSON can spell half a character, which UTF-8 cannot


def job_for(game: Game, player: Player, name: str, body: object) -> Job | None:
    """`name` is the message's, in lower case. Returns None for an unknown message or a body that is wrong."""
    match name, body:
        case "interspace.menu", str(id) if _QUESTION.fullmatch(id):
            return _at_once(name, lambda: menu(game.world, player, id))
        case "interspace.complete", str(line) if _QUESTION.fullmatch(line):
            return _at_once(name, lambda: {"line": line, "words": completions(game, player, line)})
        case "interspace.macros", _:
            return _at_once(name, lambda: editor.macros(game, player))
        case "interspace.macro", str(wanted) if _QUESTION.fullmatch(wanted):
            return _at_once(name, lambda: editor.macro(game, player, wanted))
        case "interspace.words.check", {"id": int(number), "text": str(text)}:
            return _in_slices(name, number, editor.check(text))
        case "interspace.words.run", {"id": int(number), "text": str(text), **rest}:
            return _in_slices(name, number, editor.run(game, player, text, rest.get("step") is True))
        case "interspace.words.save", {"id": int(number), "text": str(text), "name": str(macro)}:
            return _in_slices(name, number, editor.save(game, player, text, macro))
    return None


def _at_once(name: str, answer: Callable[[], object]) -> Job:
    yield message(name.title(), answer())


def _in_slices(name: str, id: int, work: editor.Work) -> Job:
    try:
        answer = yield from work
    except Refusal as refusal:
        answer = {"problem": str(refusal)}
    yield message(name.title(), {"id": id, **answer})
