"""Carries what is told to remote players to the nodes that have them."""

from collections import deque
from collections.abc import Iterable

from server.actions import perception
from server.cluster.messages import Line, Told
from server.cluster.node.presence import Presences
from server.cluster.node.sender import Addressed, Sender
from server.cluster.peers import Peer
from server.game import Game
from server.protocol import Message
from server.sessions.output_sorter import OutputSorter
from server.world.entities import Player
from server.world.events import Event
from server.world.journal import Journal, Output, Speech

_MOST_HELD = 10_000
_MOST_HOPS = 8  # after a player who keeps moving on


class NodeSorter(OutputSorter):
    """Also sets aside the output of the players who have no screen here."""

    def __init__(self, journal: Journal) -> None:
        super().__init__(journal)
        self.remote: list[Output] = []

    def _merge(self, output: list[Output]) -> None:
        screens = self._screens
        self.remote += [
            (far, lines) for keys, lines in output if (far := [key for key in keys if key not in screens])
        ]
        super()._merge(output)


class RemoteOutput:
    def __init__(self, game: Game, presences: Presences, sender: Sender) -> None:
        self._game, self._world, self._presences, self._sender = game, game.world, presences, sender
        self._held: deque[Told] = deque(maxlen=_MOST_HELD)  # for nodes that are lost, or not heard of yet

    def send_held(self) -> None:
        for _ in range(len(self._held)):
            self.pass_on(self._held.popleft())

    def addressed(self, output: Iterable[Output]) -> list[Addressed]:
        return [each for keys, lines in output for each in self._by_node(keys, list(map(_as_line, lines)), 0)]

    def deliver(self, told: Told) -> Told | None:
        """Tell those who are here, and return what is left for any others."""
        here = [
            player for key in told.players if (player := self._world.online.get(key)) and not player.is_remote
        ]
        if here:
            lines = [_as_message(line) for line in told.lines]
            with self._world.journal.marking("none"):  # no home's words come from another node
                self._world.journal.tell([player.key for player in here], lines)
            for line in lines:
                if isinstance(line, Speech) and line.channel == "tell":
                    self._hear_tell(line, here[0])
            self._sender.flush_soon()
        others = set(told.players).difference(player.key for player in here)
        return Told(sorted(others), told.lines, told.hops) if others else None

    def pass_on(self, told: Told) -> None:
        if (rest := self.deliver(told)) and rest.hops < _MOST_HOPS:
            for node, each in self._by_node(rest.players, rest.lines, rest.hops + 1):
                self._sender.send(node, each)

    def _by_node(self, keys: Iterable[str], lines: list[Line], hops: int) -> list[Addressed]:
        players: dict[Peer | None, list[str]] = {}
        for key in keys:
            if key in self._world.online:
                node = self._sender.peers.node_of(self._presences.zone_of(key))
                players.setdefault(None if node and node.is_lost else node, []).append(key)
        if None in players:
            self._held.append(Told(players[None], lines))
        return [(node, Told(some, lines, hops)) for node, some in players.items() if node]

    def _hear_tell(self, line: Speech, listener: Player) -> None:
        """Do the listener's half of a `tell`, for `reply` and for their program."""
        speaker = self._world.players.get(line.talker.lower())
        if speaker and speaker is not listener:
            self._game.replies.note(speaker, listener)
            words = line[0].partition('"')[2].removesuffix('"')
            perception.notify(
                self._world, Event("tell", speaker, listener.room, (words, listener)), listener, True
            )


def _as_line(message: Message) -> Line:
    return Line(*message, (message.channel, message.talker) if isinstance(message, Speech) else None)


def _as_message(line: Line) -> Message:
    return Speech(line.text, line.style, *line.speech) if line.speech else (line.text, line.style)
