"""Talk that reaches everyone who has joined, wherever they are."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from scripts.errors import quote
from server.actions import speech
from server.commands.table import command, first_word, usage
from server.text import english
from server.world.entities import Player
from server.world.messages import Refusal

if TYPE_CHECKING:
    from server.game import Game

HISTORY = 100
LONGEST_POST = 1000

_PUBLIC, _STAFF = "chat", "staff"  # everyone who may is on these, until they leave


@command("Talking", "chat WORDS", "gossip ooc", reach="typed")
def chat(game: Game, player: Player, args: str) -> None:
    """Speaks to everyone who is playing. 'channel leave chat' silences it, and 'history' replays it."""
    if not args:
        raise usage("chat", "Chat what?")
    _post(game, player, _PUBLIC, args)


@command("Talking", "channel [NAME WORDS | join NAME | leave NAME]", "channels", reach="typed")
def channel(game: Game, player: Player, args: str) -> None:
    """Lists the channels, speaks on one, joins one or leaves it. Joining a new one makes it."""
    word, rest = first_word(args)
    word, choices = word.lower(), game.world.choices
    if word in ("", "list"):
        game.world.tell(player, _overview(game, player))
    elif not rest:
        raise usage("channel", "What about it?")
    elif word == "join":
        name = _name(player, rest)
        if name in (_PUBLIC, _STAFF):
            choices.unset(player, "channel", name)
        else:
            choices.set(player, "channel", name, "on")
        game.world.tell(player, f"You are on {name}. 'channel {name} WORDS' speaks there.")
    elif word == "leave":
        name = _joined(player, rest)
        if name in (_PUBLIC, _STAFF):
            choices.set(player, "channel", name, "off")
        else:
            choices.unset(player, "channel", name)
            if not any(_is_on(other, name) for other in game.world.players.values()):
                game.world.posts.remove(f"channel {name}", game.world.posts.of(f"channel {name}"))
        game.world.tell(player, f"You leave {name}.")
    else:
        _post(game, player, word, rest)


@command("Talking", "history [CHANNEL]", reach="typed")
def history(game: Game, player: Player, args: str) -> None:
    """Shows the last hundred lines of a channel, by default chat."""
    world, name = game.world, _joined(player, args or _PUBLIC)
    lines = [
        f"{english.span(world.clock.now() - post.at)} ago [{name}] {post.author}: {post.text}"
        for post in world.posts.of(f"channel {name}")
        if not (author := world.players.get(post.author.lower())) or not player.ignores(author)
    ]
    world.tell(player, "\n".join(lines) or f"Nothing has been said on {name}.")


def check_length(text: str) -> None:
    if len(text) > LONGEST_POST:
        raise Refusal(f"That can be {LONGEST_POST:,} characters long, and no longer.")


def _post(game: Game, player: Player, written: str, words: str) -> None:
    world, name = game.world, _joined(player, written)
    world.sanctions.require_voice(player)
    check_length(words)
    listeners = [other for other in world.online.values() if _is_on(other, name)]
    speech.deliver(world, player, name, listeners, f"[{name}] {player.name}: {words}", "people")
    world.posts.add(f"channel {name}", player.name, words, HISTORY)


def _is_on(player: Player, name: str) -> bool:
    if name == _STAFF and not player.account.has_role("builder"):
        return False
    return player.chosen("channel").get(name, "on" if name in (_PUBLIC, _STAFF) else "off") == "on"


def _name(player: Player, written: str) -> str:
    name = written.lower()
    if not re.fullmatch(r"[a-z][a-z0-9]{1,19}", name) or name in ("join", "leave", "list", *speech.KINDS):
        raise Refusal(f"{quote(written)} cannot be a channel's name. Use 2 to 20 letters and digits.")
    if name == _STAFF and not player.account.has_role("builder"):
        raise Refusal("That channel is for builders and admins.")
    return name


def _joined(player: Player, written: str) -> str:
    if not _is_on(player, name := _name(player, written)):
        raise Refusal(f"You are not on {name}. Type: channel join {name}")
    return name


def _overview(game: Game, player: Player) -> str:
    listening = dict.fromkeys(
        (_PUBLIC, *[_STAFF] * player.account.has_role("builder"), *player.chosen("channel")), 0
    )
    for other in game.world.online.values():
        for name in {_PUBLIC, _STAFF, *other.chosen("channel")}:
            if _is_on(other, name) and (name != _STAFF or name in listening):
                listening[name] = listening.get(name, 0) + 1
    lines = [
        f"  {name}: {count:,} listening{', with you' if _is_on(player, name) else ''}"
        for name, count in list(listening.items())[:200]
    ]
    return "\n".join(["Channels:", *lines])
