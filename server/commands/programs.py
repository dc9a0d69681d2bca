"""The `ap` command and its debugger, `goto`, and the answers to a program's questions."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from scripts.ap import values
from scripts.ap.explain import explain, explain_events
from scripts.ap.remaining import nodes
from scripts.ap.syntax import spell, spell_events
from scripts.errors import quote, suggest
from server.actions.routes import find_route
from server.commands import macros
from server.commands.syntax import typed_events, typed_program
from server.commands.table import command, first_word, usage
from server.scripting.ap.route_programs import hop_through, program_for
from server.text import english
from server.text.directions import SHORT_FORMS
from server.text.matching import address_in, matching, words_of
from server.world.entities import Player, Room
from server.world.messages import Refusal

if TYPE_CHECKING:
    from server.game import Game


@command("Programs", "ap [PROGRAM]", reach="guarded")
def ap(game: Game, player: Player, args: str) -> None:
    """Programs your avatar."""
    word, rest = first_word(args)
    if action := _SUBCOMMANDS.get(word.lower()):
        if rest and action in (_pause, _resume, _stop, _off):
            raise Refusal(f"Nothing goes after 'ap {word.lower()}'.")
        action(game, player, rest)
    elif meant := _NOT_PROGRAMS.get(args.lower()):
        raise Refusal(f"That is not an ap command. Did you mean '{meant}'?")
    elif args:
        hint = suggest(word, _SUBCOMMANDS).replace("mean '", "mean 'ap ") if word.isalpha() else ""
        program = typed_program(player, args, hint)
        game.pilots[player].start(program)
    else:
        _status(game, player)


@command("Programs", "goto ROOM", reach="typed")
def goto(game: Game, player: Player, args: str) -> None:
    """Writes the AP program that walks to a room where you have been, shows it and runs it. Name the
    room by words of its name, or by its address."""
    if not args:
        raise usage("goto", "Go to which room?")
    goal = _visited_room(game, player, args)
    route = find_route(player, goal)
    if route is None:
        raise Refusal(f"There is no way to walk to {goal.definition.name} from here.")
    if not route:
        raise Refusal("You are there already.")
    text = program_for(route)
    pilot = game.pilots[player]
    pilot.start(typed_program(player, text))
    pilot.tell(f"Walking to {goal.definition.name} with: ap {text}")


def is_speedwalk(word: str) -> bool:
    """It needs a digit, or words such as `news` would walk."""
    return not word.isalpha() and re.fullmatch(r"(?:(?:[1-9][0-9]{0,2})?[nsewud]){1,200}", word) is not None


def speedwalk(game: Game, player: Player, word: str) -> None:
    legs = re.findall(r"([0-9]*)(.)", word)
    text = "".join(f"{times}{hop_through(player.room, SHORT_FORMS[way])}" for times, way in legs)
    game.pilots[player].start(typed_program(player, text))
    game.pilots[player].tell(f"Walking with: ap {text}")


@command("Programs", "yes", reach="typed")
def yes(game: Game, player: Player, args: str) -> None:
    """Answers your program's question."""
    _answer(game, player, True)


@command("Programs", "no", reach="typed")
def no(game: Game, player: Player, args: str) -> None:
    """Answers your program's question."""
    _answer(game, player, False)


def _answer(game: Game, player: Player, answer: bool) -> None:
    pilot = game.pilots[player]
    if not pilot.is_asking:
        raise Refusal("Your program has asked you nothing. To talk, type: say WORDS")
    if not pilot.edit().answer(answer):
        raise Refusal("Your event program is still running. Answer again when it has ended.")


def _visited_room(game: Game, player: Player, phrase: str) -> Room:
    rooms = game.world.rooms
    address = address_in(player.room.definition.zone, phrase)
    if address in player.visited and address in rooms:
        return rooms[address]
    words = words_of(phrase)
    visited = [rooms[address] for address in sorted(player.visited) if address in rooms]
    near = matching(words, visited) if words else []
    near = [room for room in near if room.keywords == words] or near
    if not near:
        raise Refusal(f"You have not been to a room called {quote(phrase)}.")
    if len(near) > 1:
        choices = english.listed((f"{room.definition.name} ({room.address})" for room in near[:8]), "or")
        raise Refusal(f"Which one: {choices}?")
    return near[0]


def _status(game: Game, player: Player) -> None:
    machine = game.pilots[player].machine
    game.world.journal.touch(game.pilots[player])  # work that nobody had seen may not be stored yet
    state, read = machine.state, machine.memory.read
    condition = "running" if state.question is None else "waiting for yes or no"
    lines = [f"Program ({condition}): {spell(nodes(state.active))}"] if machine.running else []
    if state.held:
        lines.append(f"Program (paused): {spell(nodes(state.held))}")
    lines = lines or ["No program is running."]
    if state.events:
        lines.append(f"Events: {spell_events(state.events)}")
    lines += [f"Events of {guide.room}: {spell_events(guide.events)}" for guide in state.guides]
    if state.recorder:
        lines.append(f"Recording the way {'there' if state.recorder == 'H' else 'back'}: {state.recording}")
    lines += [f"{name} = {values.shown(read(name))}" for name in ("reg", "cnt", "pace", *state.variables)]
    lines.append(f"You face {player.facing} in {player.room.address}.")
    width, depth = player.room.definition.size
    if (width, depth) != (1, 1):
        lines.append(
            f"You are on step {player.x + 1} of {width} going east, {player.y + 1} of {depth} north."
        )
    game.world.tell(player, "\n".join(lines))


def _on(game: Game, player: Player, text: str) -> None:
    if not text:
        raise Refusal("Which events? For example: ap on i^t(A new room!)")
    events = typed_events(player, text)
    game.pilots[player].edit().state.events = events
    game.pilots[player].tell("Event program set.")
    game.rules.happened("ap_on", player, player.room, spell_events(events))


def _off(game: Game, player: Player, _: str) -> None:
    state = game.pilots[player].edit().state
    state.events = state.guides = ()
    game.pilots[player].tell("Event program cleared.")


def _pause(game: Game, player: Player, _: str) -> None:
    pilot = game.pilots[player]
    if not pilot.machine.running:
        raise Refusal("Your program is paused already." if pilot.state.held else "No program is running.")
    pilot.edit().pause()
    pilot.tell("Program paused: you asked. 'ap resume' goes on, and 'ap step' does one command.")


def _resume(game: Game, player: Player, _: str) -> None:
    pilot = game.pilots[player]
    if not pilot.state.held:
        raise Refusal("Your program is not paused." if pilot.machine.running else "No program is paused.")
    pilot.edit().resume()
    pilot.tell("Program resumed.")


def _step(game: Game, player: Player, text: str) -> None:
    pilot = game.pilots[player]
    if text:
        program = typed_program(player, text)
        pilot.start(program)
    elif not (pilot.state.held or pilot.machine.running):
        raise Refusal("There is no program to step through. 'ap step PROGRAM' starts one.")
    machine = pilot.edit()
    machine.pause()
    machine.resume(stepping=True)


def _stop(game: Game, player: Player, _: str) -> None:
    pilot = game.pilots[player]
    if not (pilot.state.held or pilot.machine.running):
        raise Refusal("No program is running.")
    pilot.edit().stop()
    pilot.tell("Program stopped.")


def _trace(game: Game, player: Player, word: str) -> None:
    pilot = game.pilots[player]
    on = _switch("trace", word) if word else not pilot.state.tracing
    pilot.edit().state.tracing = on
    pilot.tell("Trace is on: each command is shown as it is done." if on else "Trace is off.")


def _guides(game: Game, player: Player, word: str) -> None:
    pilot = game.pilots[player]
    if word:
        on = _switch("guides", word)
        state = pilot.edit().state
        state.accepts_guides, state.guides = on, state.guides if on else ()
    if pilot.state.accepts_guides:
        pilot.tell("Guides are on: rooms may give you programs and events.")
    else:
        pilot.tell("Guides are off: rooms give you no programs and no events.")


def _explain(game: Game, player: Player, text: str) -> None:
    if not text:
        raise Refusal("Explain what? For example: ap explain 3(f?l(l))")
    if macro := player.macros.get(text.lower()):
        text = macro.program
    letters = player.room.definition.letters
    if text[1:].lstrip().startswith("^"):
        lines = explain_events(typed_events(player, text), letters)
    else:
        lines = explain(typed_program(player, text), letters)
    if (more := len(lines) - macros.LONGEST_EXPLANATION) > 0:
        lines[-more:] = [f"...and {english.counted(more, 'more line')}."]
    game.world.tell(player, "\n".join(lines))


def _switch(name: str, word: str) -> bool:
    if word.lower() not in ("on", "off"):
        raise Refusal(f"Type 'ap {name} on' or 'ap {name} off'.")
    return word.lower() == "on"


_SUBCOMMANDS: dict[str, Callable[[Game, Player, str], None]] = {
    "on": _on,
    "off": _off,
    "pause": _pause,
    "resume": _resume,
    "step": _step,
    "stop": _stop,
    "trace": _trace,
    "guides": _guides,
    "explain": _explain,
    "save": macros.save,
    "run": macros.run,
    "list": macros.list_,
    "share": macros.share,
    "delete": macros.delete,
}

# Most of these would parse, replace the player's program, and then pause at a letter that means nothing.
_NOT_PROGRAMS = {"help": "help ap", "status": "ap", "show": "ap", "continue": "ap resume", "clear": "ap off"}
_NOT_PROGRAMS |= dict.fromkeys(("cancel", "end", "quit", "abort", "halt", "reset"), "ap stop")
