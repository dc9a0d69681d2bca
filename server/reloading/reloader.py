"""Takes edits to the world's files into the running game, and tells builders how each went."""

import logging
from collections.abc import Sequence

from server.actions.resets import ResetTimers, reset
from server.content.definitions import WorldDefinition
from server.content.faults import Fault
from server.reloading.world_update import adopt
from server.scripting.runtime import Rules
from server.text import english
from server.world.entities import Player

log = logging.getLogger(__name__)

_MOST_LISTED = 20


class Editing:
    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._world = rules.world
        self._faults: Sequence[Fault] = ()
        self._doubts: Sequence[Fault] = ()
        self._resets = ResetTimers(self._world, lambda zone: rules.act(reset, self._world, zone))
        self._resets.update()

    def take(self, plan: WorldDefinition, names: Sequence[str], faults: Sequence[Fault]) -> None:
        """`names` are the files that went into `plan`, and `faults` those that keep others out."""
        had_faults, self._faults = self._faults, faults
        if plan is not self._world.definition:
            self._rules.reloaded(adopt(self._world, plan))
            self._resets.update()
        failed = {
            error.place.source.name for error in self._rules.reports.load_errors.values() if error.place
        }
        names = [name for name in names if not any(path.lower().endswith(name) for path in failed)]
        if names:
            shown = [*names[:5], *([f"{len(names) - 5:,} more"] if len(names) > 5 else [])]
            self._announce(f"Reloaded {english.listed(shown)}.", logging.INFO)
        if faults and (list(faults) != list(had_faults) or not names):
            self._announce(self.describe_faults(), logging.WARNING)
        self._world.journal.forget()

    def advise(self, doubts: Sequence[Fault]) -> None:
        """`doubts` are all that reading the scripts in play has found. Builders are told of the new ones."""
        known = {(doubt.file, doubt.message) for doubt in self._doubts}
        self._doubts = doubts
        if new := [str(doubt) for doubt in doubts if (doubt.file, doubt.message) not in known]:
            self._announce(self._listing("This is in play, but will not work:", new), logging.WARNING)
        self._world.journal.forget()

    def greet(self, player: Player) -> None:
        if player.account.has_role("builder") and (faults := self.describe_faults()):
            self._world.tell(player, faults, "problem")

    def describe_faults(self) -> str:
        lines = [str(fault) for fault in self._faults]
        lines += dict.fromkeys(error.headline() for error in self._rules.reports.load_errors.values())
        lines += dict.fromkeys(
            f"{each.error.headline()} (stopped)" for each in self._rules.troupe if each.error
        )
        return self._listing("These faults keep edits out of play, or have stopped scripts:", lines)

    def _listing(self, heading: str, lines: list[str]) -> str:
        if len(lines) > _MOST_LISTED:
            lines[_MOST_LISTED:] = [f"and {len(lines) - _MOST_LISTED:,} more"]
        return self._world.definition.with_short_paths("\n".join([heading, *lines])) if lines else ""

    def _announce(self, text: str, level: int) -> None:
        log.log(level, "%s", text)
        for player in self._world.online.values():
            if player.account.has_role("builder"):
                self._world.tell(player, text, "program" if level == logging.INFO else "problem")
