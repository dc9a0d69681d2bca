"""Each zone's pool of tokens. An entity's tokens are stored, and follow it from pool to pool."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress

from db.encoding import as_json
from db.rows import Row, TokenRow
from scripts.errors import ScriptError
from scripts.mogemoge import List, Pool, Run, Token, Value
from scripts.mogemoge.tokens import BY_AGE, check_args
from server.scripting import limits
from server.scripting.execution import Execution
from server.scripting.mogemoge.proxies import EntityProxy, Proxies
from server.scripting.mogemoge.stored_values import to_data, to_value
from server.world.entities import Entity, Zone
from server.world.name_change import NameChange
from server.world.stored import StoredGroups
from server.world.world import World


class Tokens:
    def __init__(
        self, world: World, execution: Execution, proxies: Proxies, rows: Sequence[TokenRow]
    ) -> None:
        self._execution, self._proxies = execution, proxies
        self.pools: dict[Zone, Pool] = defaultdict(lambda: Pool(world.journal))
        self.stored: StoredGroups[str, str, TokenRow] = StoredGroups(  # by the owner's id, and then by name
            world.journal,
            lambda owner, name, row: row,
            rows,
            lambda owner, name: (world.find(owner),),
            lambda row: (row.owner, row.name, row),
        )
        self._age = max((row.age for row in rows), default=0)

    def load(self, row: TokenRow) -> None:
        self.stored.load(row)
        self._age = max(self._age, row.age)

    def unload(self, owner_id: str) -> list[Row]:
        return self.stored.unload(owner_id)

    def throw(self, owner: Entity, zone: Zone | None, name: str, args: Sequence[Value]) -> Token | None:
        """Give an entity a token. With no `zone`, as for someone logged out, it is only stored."""
        check_args(args)
        own = self.stored.of(owner.id)
        if name not in own and len(own) >= limits.TOKENS:
            raise ScriptError(f"one thing can have {limits.TOKENS} tokens", hint="Dispose of some.")
        self._execution.charge(2 * limits.STORE_STEPS)
        self._age += 1
        row = TokenRow(
            owner.id, name, self._age, as_json(to_data(self._execution.run.budget, List(list(args))))
        )
        self.stored.set(owner.id, name, row)
        return self._into_pool(owner, zone, row) if zone else None

    def dispose(self, owner: Entity, zone: Zone | None, name: str) -> None:
        if self.stored.remove(owner.id, name) and zone:
            self.pools[zone].dispose(self._proxies.of(owner), name)

    def consumed(self, token: Token) -> None:
        """Delete the stored copy of a token that a handler has consumed."""
        if token.lasting and isinstance(token.owner, EntityProxy):
            self.dispose(token.owner.owner, None, token.name)

    def leave(self, owner: Entity, zone: Zone) -> None:
        """Take an entity's tokens out of the pool of a zone that it leaves."""
        for name in self.stored.of(owner.id):
            self.pools[zone].dispose(self._proxies.of(owner), name)

    def arrive(self, arrivals: Iterable[tuple[Entity, Zone]]) -> None:
        """Put entities' tokens into their new zones' pools, oldest first. No handler fires for that."""
        rows = [(row, owner, zone) for owner, zone in arrivals for row in self.stored.of(owner.id).values()]
        for row, owner, zone in sorted(rows, key=lambda each: each[0].age):
            with suppress(ScriptError):  # a full pool must not keep anyone out, and the token stays stored
                self._into_pool(owner, zone, row)

    def move_thrown_by(self, script: object, old: Zone, new: Zone | None) -> None:
        """Move the tokens of a script's own objects along with the script, or with None remove them."""
        for token in sorted((each for each in self.pools[old].roots() if each.origin is script), key=BY_AGE):
            self.pools[old].remove(token)
            if new:
                with suppress(ScriptError):  # a full pool must not keep anyone out
                    self.pools[new].throw(token.owner, token.name, token.args).origin = script

    def follow(self, change: NameChange) -> None:
        for owner in change.affected(self.stored.groups):
            self.stored.move(owner, change.new_id, lambda row: row._replace(owner=change.new_id or ""))
        for owner, name, row in self.stored.entries():
            if change.old_id in row.args:
                self.stored.set(owner, name, row._replace(args=change.in_json(row.args)))

    def _into_pool(self, owner: Entity, zone: Zone, row: TokenRow) -> Token:
        args = [to_value(self._proxies, data, _refuse_change) for data in json.loads(row.args)]
        return self.pools[zone].throw(self._proxies.of(owner), row.name, args)


def _refuse_change(run: Run) -> None:
    raise ScriptError("a map or a list in a stored token cannot be changed", hint="Throw the token again.")
