"""Lets a player on any node change their password or delete their character. The lobby has the hashes."""

from collections.abc import Callable

from db.node_store import LOBBY
from server.cluster.messages import Answer, PasswordRequest
from server.cluster.node.requests import Requests
from server.cluster.node.sender import Sender
from server.cluster.node.session import NodeSession
from server.game import Game
from server.sessions.admission import Admission
from server.sessions.login import Logins, Visitor
from server.sessions.login_worker import LoginWorker
from server.sessions.session import Services
from server.world.entities import Player
from server.world.refusal import Refusal

_ANSWER_SECONDS = 20.0  # a lobby that has just started may have many passwords to check


class RemoteLogins(Logins):
    """The dialogues of a node that is not the lobby."""

    def __init__(
        self,
        game: Game,
        admission: Admission,
        worker: LoginWorker,
        sender: Sender,
        requests: Requests,
        on_deletion: Callable[[Player], None],
    ) -> None:
        super().__init__(game, admission, worker)
        self._sender, self._requests, self._on_deletion = sender, requests, on_deletion

    async def change_password(self, visitor: Visitor, words: str) -> None:
        try:
            await super().change_password(visitor, words)
        except TimeoutError:
            visitor.tell(
                "The game was interrupted, so your password may be the old one or the new.", "problem"
            )

    async def _verify(self, visitor: Visitor, player: Player, password: str) -> None:
        if not await self._ask(
            PasswordRequest(self._requests.new_id(), player.key, visitor.address, password)
        ):
            raise Refusal("Passwords cannot be checked just now.")

    async def _set_password(self, player: Player, password_hash: str) -> None:
        session = self._game.clients[player]
        assert isinstance(session, NodeSession)
        request = PasswordRequest(
            self._requests.new_id(), player.key, "", "", password_hash, session.uses_tickets
        )
        if (answer := await self._ask(request)) is None:
            raise TimeoutError
        session.ticket_from_lobby = answer.ticket

    def _delete(self, player: Player) -> None:
        self._on_deletion(player)

    async def _ask(self, request: PasswordRequest) -> Answer | None:
        """Returns None if no answer comes. Raises the lobby's Refusal."""
        peers = self._sender.peers
        if not peers.is_answering(lobby := peers.node_of(LOBBY)):
            raise Refusal("Passwords cannot be checked just now.")
        self._sender.send(lobby, request)
        answer = await self._requests.answer_to(request.id, _ANSWER_SECONDS)
        if answer and answer.refusal:
            raise Refusal(answer.refusal)
        return answer


async def answer_request(services: Services, request: PasswordRequest) -> Answer:
    """Do a request on the lobby."""
    game, worker = services.game, services.worker
    if (player := game.world.players.get(request.player)) is None:
        return Answer(request.id, "That character has just been deleted.")
    account = game.accounts.of(player)
    try:
        if request.new_hash:
            account.password_hash = request.new_hash
            if request.wants_ticket:
                return Answer(request.id, ticket=services.tickets.issue(player))
        else:
            await worker.verify(request.address, player.key, account.password_hash, request.password)
    except Refusal as refusal:
        return Answer(request.id, str(refusal))
    return Answer(request.id)
