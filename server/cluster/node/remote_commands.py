"""Runs a command on the node that has what it needs, which is nearly always the lobby.

The commands themselves know nothing of this. What they tell a remote player finds its way as any output does.
"""

from collections import Counter
from collections.abc import Callable, Coroutine
from typing import Any

from db.node_store import LOBBY
from server.actions import movement
from server.cluster.messages import Answer
from server.cluster.node.inbox import Inbox
from server.cluster.node.presence import Presences
from server.cluster.node.remote_client import RemoteClient
from server.cluster.node.requests import Requests
from server.cluster.node.sender import Sender
from server.cluster.node.session import NodeSession, finish_command
from server.cluster.node.stored_messages import RunCommand
from server.commands import (
    account,
    channels,
    feedback,
    homes,
    ignoring,
    mail,
    moderating,
    news,
    profile,
    shutdown,
    talking,
)
from server.commands.context import Context
from server.commands.table import Command, Function, commands_in
from server.sessions.session import Services
from server.world.entities import Actor, Player
from server.world.refusal import Refusal

WAITS = "That part of the game is not answering just now. Your command is kept, and will be done when it is."
_NOT_NOW = "That part of the game is not answering just now. Please try again later."
_ANSWER_SECONDS = 2.0  # for which the player's next lines wait
_MOST_UNANSWERED = 50  # commands of one player

# These use posts, accounts, sanctions, shared preferences or homes. A test holds that the list is complete.
LOBBY_COMMANDS = [
    *commands_in(channels, feedback, homes, ignoring, mail, moderating, news, shutdown),
    account.claim,
    profile.title,
    profile.finger,
]
_TELLS = (talking.tell.function, talking.reply.function)  # which leave mail for someone who is not playing
_INTO_HOMES = (homes.home.function, homes.visit.function)

_COMMANDS: dict[Function, Command] = {
    function: each
    for each in (*LOBBY_COMMANDS, talking.tell, talking.reply)
    for function in (each.function, *each.subcommands.values())
}


def _name_of(function: Function) -> str:
    return f"{_COMMANDS[function].name} {function.__name__.strip('_')}"


_BY_NAME = {_name_of(function): function for function in _COMMANDS}


class _MustCome(Refusal):
    """Undoes a command that needs the avatar on the lobby. It has no text, so nobody is told."""


class RemoteCommands:
    def __init__(
        self,
        services: Services,
        presences: Presences,
        sender: Sender,
        inbox: Inbox,
        requests: Requests,
        is_lobby: bool,
        start: Callable[[Coroutine[Any, Any, None]], None],
    ) -> None:
        self._services, self._game, self._world = services, services.game, services.game.world
        self._presences, self._sender, self._requests = presences, sender, requests
        self._inbox, self._is_lobby, self._start = inbox, is_lobby, start
        self._unanswered: Counter[str] = Counter()
        self._game.commands.route = self._route

    # The player's node

    def hear(self, answer: Answer) -> None:
        self.forget_unanswered()
        self._requests.receive(answer)

    def forget_unanswered(self) -> None:
        """Call it on any sign that commands are being done again. A node that is starting cannot answer."""
        self._unanswered.clear()

    def _route(self, function: Function, ctx: Context[Actor]) -> None:
        player = ctx.actor
        if not (function in _COMMANDS and isinstance(player, Player)):
            self._game.commands.call(function, ctx)
            return
        if (zone := self._zone_for(function, player, ctx.args)) is None:
            self._call(function, ctx, player)
            return
        peers = self._sender.peers
        is_answering = peers.is_answering(peers.node_of(zone))
        if self._unanswered[player.key] >= _MOST_UNANSWERED:
            raise Refusal(_NOT_NOW)
        self._unanswered[player.key] += 1
        speaker = self._game.replies.last_speaker(player)
        request = RunCommand(
            self._requests.new_id(),
            peers.id,
            player.key,
            player.room.address,
            _name_of(function),
            ctx.word,
            ctx.args,
            speaker.key if speaker else None,
        )
        self._sender.store(zone, request)
        session = self._game.clients[player]
        if not (is_answering or function in _INTO_HOMES):
            ctx.tell(WAITS)
        elif ctx.memory and isinstance(session, NodeSession):  # a program does not wait
            session.wait_for(self._wait(session, player, request))
            session.if_interrupted(f"{ctx.word} {ctx.args}" if function in _INTO_HOMES else "")

    def _call(self, function: Function, ctx: Context[Actor], player: Player) -> None:
        """Those of the lobby's commands that finish later can all be begun again without harm."""
        session = self._game.clients[player]
        was_busy = isinstance(session, NodeSession) and session.is_busy
        self._game.commands.call(function, ctx)
        if isinstance(session, NodeSession) and session.is_busy and not was_busy:
            session.if_interrupted(f"{ctx.word} {ctx.args}")

    async def _wait(self, session: NodeSession, player: Player, request: RunCommand) -> None:
        def set_out() -> None:
            if not self._world.hooks.is_reachable(self._world.start.zone):
                raise Refusal(_NOT_NOW)
            movement.set_out(self._world, player)

        answer = await self._requests.answer_to(request.id, _ANSWER_SECONDS)
        if answer is None:
            session.tell(_NOT_NOW if _BY_NAME[request.function] in _INTO_HOMES else WAITS)
        elif answer.must_come:
            if player not in self._world.leaving:
                self._game.finish_command(player, set_out)
            session.errand = request if player in self._world.leaving else None

    def _zone_for(self, function: Function, player: Player, args: str) -> str | None:
        """Return a zone of the node that must run a command, or None if that is this one."""
        lobby = None if self._is_lobby else LOBBY
        if function is moderating.halt.function:  # which is for the node that has the program
            other = self._world.players.get(args.lower())
            return self._presences.zone_of(other.key) if other and other.is_remote else None
        if function in _TELLS:
            is_reply = function is talking.reply.function
            other = (
                self._game.replies.last_speaker(player) if is_reply else talking.addressee(self._world, args)
            )
            return lobby if other and not other.is_online else None
        return lobby

    # The node that runs it

    def receive(self, request: RunCommand) -> None:
        function, player = _BY_NAME[request.function], self._world.players.get(request.actor)
        if player is None or (function in _INTO_HOMES and not (player.is_remote and player.is_online)):
            return
        if speaker := self._world.players.get(request.last_speaker or ""):
            self._game.replies.note(speaker, player)
        if (zone := self._zone_for(function, player, request.args)) is not None:
            self._sender.store(zone, request)
            return
        known_room = player.last_address
        if player.is_remote:
            self._presences.move(player, request.room)
        clients = self._game.clients
        client = clients.setdefault(player, RemoteClient(player, "", self._presences.send_quit))
        must_come = self.run(player, request)
        if player.is_remote:  # who may have moved on since they typed it
            self._presences.move(player, known_room)
        if not player.is_online:
            del clients[player]
        if isinstance(client, RemoteClient) and (unfinished := client.unfinished):
            client.unfinished = None
            if not must_come:
                self._start(self._finish(player, request, *unfinished, self._inbox.keep()))
                return
        self._answer(request, must_come)

    def run(self, player: Player, request: RunCommand) -> bool:
        """Returns True if nothing was done, because the avatar must first come here."""
        function, must_come = _BY_NAME[request.function], False

        def work() -> None:
            nonlocal must_come
            command = _COMMANDS[function]
            if self._game.commands.find(player, command.name) is None:
                raise Refusal("You can no longer do that.")
            ctx = Context[Actor](self._world, player, request.args, command.usage, request.word, None, None)
            self._call(function, ctx, player)
            client = self._game.clients[player]
            if must_come := function in _INTO_HOMES and isinstance(client, RemoteClient):
                raise _MustCome

        self._game.finish_command(player, work)
        return must_come

    async def _finish(
        self,
        player: Player,
        request: RunCommand,
        prepare: Callable[[], Any],
        finish: Callable[[Any], None],
        delete_request: Callable[[], None],
    ) -> None:
        try:
            await finish_command(self._services, self._presences, player, prepare, finish)
        finally:
            delete_request()
        self._answer(request, False)

    def _answer(self, request: RunCommand, must_come: bool) -> None:
        answer = Answer(request.id, must_come=must_come)
        if request.sender == self._sender.peers.id:
            self.hear(answer)
        self._sender.send(self._sender.peers.by_id.get(request.sender), answer)
        self._sender.flush_soon()
