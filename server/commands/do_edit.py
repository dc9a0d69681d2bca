"""`do edit`, which takes the lines that a player types next as the steps of a macro."""

from dataclasses import dataclass, field

from scripts.ap import limits
from scripts.ap.words.parser import fits
from scripts.errors import quote
from server.commands.ap_parsing import typed_words
from server.scripting.ap.scheduler import ApScheduler
from server.world.entities import Player
from server.world.refusal import Refusal
from server.world.world import World

_LONGEST_HEADER = 300


@dataclass
class _Draft:
    header: str  # what follows `to`
    lines: list[str] = field(default_factory=list)
    length: int = 0


class Drafts:
    """The macros that players are typing. While a player has one, their lines come here and are not done."""

    def __init__(self, world: World, programs: ApScheduler) -> None:
        self._world, self._programs, self._macros = world, programs, programs.macros
        self.open_for: dict[Player, _Draft] = {}

    def open(self, player: Player, header: str) -> None:
        header = header.removesuffix(":").strip()
        if len(header) > _LONGEST_HEADER or not fits(f"to {header}", "header"):
            raise Refusal(
                "Type: do edit NAME, or: do edit NAME with a and b. "
                "A name is 1 to 32 letters, digits, _ or -."
            )
        name = header.split()[0].lower()
        if (old := self._macros.of(player).get(name)) and not old.offered_by:
            self._world.tell(player, f"This will replace:\n{old.program.rstrip()}")
        self._world.journal.put(self.open_for, player, _Draft(header))
        advice = "End with a line that has only a full stop. With no steps before it, nothing is saved."
        self._world.tell(
            player, f"Type the steps of {quote(name)}, and indent those of a block. {advice}", "program"
        )

    def close(self, player: Player) -> None:
        self.open_for.pop(player, None)

    def take(self, player: Player, line: str) -> None:
        """Add a line to the player's draft, or at a full stop, save it. Raises Refusal or StillParsing."""
        draft = self.open_for[player]
        if line.strip() != ".":
            # The rest of a paste that is too long is swallowed too, or it would be done as commands.
            draft.length += len(line) + 1
            draft.lines += [line.rstrip()] * (draft.length <= limits.WORDS_LENGTH)
            return
        try:
            self._save(player, draft)
        except Refusal as refusal:
            self.close(player)
            typed = "\n".join(draft.lines).rstrip()
            advice = f"Nothing was saved. 'do edit {draft.header}' starts again. You had typed:\n{typed}"
            raise Refusal(f"{refusal}\n{advice}") from None
        self.close(player)

    def _save(self, player: Player, draft: _Draft) -> None:
        runner, steps = self._programs.of(player), [line.lower().split() for line in draft.lines if line]
        if draft.length > limits.WORDS_LENGTH:
            raise Refusal(f"A macro can be {limits.WORDS_LENGTH:,} characters long.")
        if not steps:
            runner.tell("Nothing was saved.")
            return
        name = draft.header.split()[0].lower()
        if [word.removesuffix(":") for word in steps[0][:2]] == ["to", name]:  # as `ap list` shows it
            script = typed_words(runner, "\n".join(draft.lines) + "\n")
            if script.program or script.events:
                raise Refusal(f"Every step must be indented under 'to {name}'.")
        else:
            body = "".join(f"  {line.expandtabs(4)}\n" for line in draft.lines)
            script = typed_words(runner, f"to {draft.header}:\n{body}", first_line=0)
        runner.run_words(script)
