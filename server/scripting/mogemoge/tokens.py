"""Each zone's pool, and the stored tokens of things, which are in the pool of wherever their owner is."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from db.encoding import as_json
from db.rows import Deletion, TokenRow
from scripts.errors import ScriptError
from scripts.mogemoge import List, Pool, Run, Token, Value
from scripts.mogemoge.tokens import BY_AGE, check_args
from server.scripting import limits
from server.scripting.interface.objects import Face
from server.scripting.mogemoge.stored_values import to_data, to_value
from server.world.entities import Entity, Zone

if TYPE_CHECKING:
    from server.scripting.runtime import Rules


class Tokens:
    def __init__(self, rules: "Rules", rows: Iterable[TokenRow]) -> None:
        self._rules = rules
        self._journal = rules.world.journal
        self.pools: dict[Zone, Pool] = defaultdict(lambda: Pool(self._journal))
        self.stored: dict[str, dict[str, TokenRow]] = {}  # by the owner's id, and then by name
        self._age = 0
        for row in rows:
            self.stored.setdefault(row.owner, {})[row.name] = row
            self._age = max(self._age, row.age)

    def throw(self, owner: Entity, zone: Zone | None, name: str, args: Sequence[Value]) -> Token | None:
        """With no `zone`, as for someone logged out, it is only stored."""
        check_args(args)
        own = self._journal.inner(self.stored, owner.id)
        if name not in own and len(own) >= limits.TOKENS:
            raise ScriptError(f"one thing can have {limits.TOKENS} tokens", hint="Dispose of some.")
        self._rules.run.budget.charge(2 * limits.STORE_STEPS)
        self._age += 1
        row = TokenRow(owner.id, name, self._age, as_json(to_data(self._rules.run.budget, List(list(args)))))
        self._journal.put(own, name, row)
        self._journal.write(row)
        self._rules.world.changes.changed(owner)
        return self._into_pool(owner, zone, row) if zone else None

    def dispose(self, owner: Entity, zone: Zone | None, name: str) -> None:
        if name in (own := self.stored.get(owner.id, {})):
            self._journal.write(Deletion(own[name]))
            self._journal.remove(own, name)
            self._journal.prune(self.stored, owner.id)
            self._rules.world.changes.changed(owner)
            if zone:
                self.pools[zone].dispose(self._rules.face_of(owner), name)

    def consumed(self, token: Token) -> None:
        if token.lasting and isinstance(token.owner, Face):
            self.dispose(token.owner.owner, None, token.name)

    def leave(self, owner: Entity, zone: Zone) -> None:
        for name in self.stored.get(owner.id, ()):
            self.pools[zone].dispose(self._rules.face_of(owner), name)

    def arrive(self, arrivals: Iterable[tuple[Entity, Zone]]) -> None:
        """Their tokens go in oldest first. Arriving is no throw, so no ignition follows."""
        rows = [
            (row, owner, zone) for owner, zone in arrivals for row in self.stored.get(owner.id, {}).values()
        ]
        for row, owner, zone in sorted(rows, key=lambda each: each[0].age):
            with suppress(ScriptError):  # a full pool must not keep anyone out, and the token stays stored
                self._into_pool(owner, zone, row)

    def move_thrown_by(self, script: object, old: Zone, new: Zone | None) -> None:
        """The tokens of a script's own objects go where it goes, and end when it does."""
        for token in sorted((each for each in self.pools[old].roots() if each.origin is script), key=BY_AGE):
            self.pools[old].remove(token)
            if new:
                with suppress(ScriptError):  # a full pool must not keep anyone out
                    self.pools[new].throw(token.owner, token.name, token.args).origin = script

    def _into_pool(self, owner: Entity, zone: Zone, row: TokenRow) -> Token:
        args = [to_value(self._rules, data, _refuse_change) for data in json.loads(row.args)]
        return self.pools[zone].throw(self._rules.face_of(owner), row.name, args)


def _refuse_change(run: Run) -> None:
    raise ScriptError("a list in a stored token cannot be changed", hint="Throw the token again.")
