"""What Mogemoge's own statements (print, throw, dispose, exist and ignition) do in a world."""

from scripts.errors import ScriptError
from scripts.mogemoge import Receiver, Token, Value
from server.scripting.execution import Execution
from server.scripting.mogemoge.event_queue import EventQueue
from server.scripting.mogemoge.loader import Loader
from server.scripting.mogemoge.proxies import EntityProxy, Proxy
from server.scripting.mogemoge.runner import MogemogeRunner
from server.scripting.mogemoge.tokens import Tokens
from server.scripting.principal import require_permission
from server.scripting.reports import Reports
from server.world.entities import Entity, Zone
from server.world.world import World


class MogemogeHost:
    """A token that an entity owns is stored. One that a script's own object owns is only in the pool."""

    def __init__(
        self,
        world: World,
        execution: Execution,
        reports: Reports,
        tokens: Tokens,
        loader: Loader,
        events: EventQueue,
    ) -> None:
        self._world, self._execution, self._reports = world, execution, reports
        self._tokens, self._loader, self._events = tokens, loader, events

    def print(self, text: str) -> None:
        assert self._execution.runner is not None
        self._execution.charge(10 + len(self._world.online) // 8 + len(text) // 8)
        self._reports.printed(self._execution.runner.owner, text)

    def throw(self, owner: Receiver, name: str, args: tuple[Value, ...]) -> Token | None:
        zone = self._zone_of(owner)
        if isinstance(owner, EntityProxy):
            owner.require_access()
            token = self._tokens.throw(owner.owner, zone, name, args)
        elif zone:
            self._require_permission(zone)
            token = self._tokens.pools[zone].throw(owner, name, args)
            token.origin, self._runner.has_thrown = self._runner, True
        else:
            return None
        if self._execution.purpose == "loading":
            self._runner.set_off.add(name)
        if zone:
            self._events.add_throw(zone, name)
        return token

    def dispose(self, owner: Receiver, name: str) -> None:
        zone = self._zone_of(owner)
        if isinstance(owner, EntityProxy):
            self._require_permission(owner.owner)
            self._tokens.dispose(owner.owner, zone, name)
        elif zone:
            self._require_permission(zone)
            self._tokens.pools[zone].dispose(owner, name)

    def exists(self, owner: Receiver, name: str) -> bool:
        if isinstance(owner, EntityProxy):
            self._world.subscriptions.read(owner.owner)
            return name in self._tokens.stored.of(owner.owner.id)
        zone = self._zone_of(owner)
        return zone is not None and self._tokens.pools[zone].exists(owner, name)

    def ignite(self) -> None:
        if zone := self._loader.zone_of(self._runner.owner):
            self._require_permission(zone)
            self._events.ignite_now(self._runner, zone)

    def _require_permission(self, subject: Entity) -> None:
        require_permission(self._world, self._execution.run, subject)

    @property
    def _runner(self) -> MogemogeRunner:
        assert isinstance(self._execution.runner, MogemogeRunner)
        return self._execution.runner

    def _zone_of(self, owner: Receiver) -> Zone | None:
        if isinstance(owner, EntityProxy):
            return self._loader.zone_of(owner.owner)
        if isinstance(owner, Proxy):
            raise ScriptError("a door cannot own a token")
        return self._loader.zone_of(self._runner.owner)
