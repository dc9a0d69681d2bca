"""Plays a transcript's steps on a game, and checks what each player is shown."""

from collections import defaultdict

from scripts.errors import quote
from server.content.faults import Fault, FileFaults, failure
from server.tools.transcripts.driver import TIMEOUT, GameDriver, GameFailure
from server.tools.transcripts.parser import Step

_SHOWN_LINES = 30
_TYPOGRAPHY = str.maketrans("‘’‚“”„–—‑", "'''\"\"\"---") | {ord("…"): "..."}


class TranscriptRunner:
    """Plays the steps of one transcript, in order."""

    def __init__(self, file: str, driver: GameDriver) -> None:
        self._file = file
        self.driver = driver
        self.warnings: list[Fault] = []
        self._players: dict[str, None] = {}
        self._shown: dict[str, list[str]] = defaultdict(list)  # since the last line that anyone typed
        self._matched: dict[str, int] = defaultdict(int)  # how far into _shown_text has been matched

    def play(self, step: Step) -> None:
        """Plays one step. Raises FileFaults if its expectation is not met, or if the game fails."""
        try:
            self._play(step)
        except GameFailure as error:
            raise failure(self._file, step.line, f"meanwhile, {error}") from None

    def shown(self, player: str) -> list[str]:
        """Returns the lines that the player has been shown since anyone last typed."""
        for name, text in self.driver.take_output():
            self._shown[name] += (line.rstrip() for line in text.split("\n") if line.strip())
        return self._shown[player]

    def _play(self, step: Step) -> None:
        driver = self.driver
        if (step.player and step.player not in self._players) or (
            step.kind == ">" and not driver.is_playing(step.player)
        ):
            self._players[step.player] = None
            driver.log_in(step.player)
        match step.kind:
            case ">":
                self._clear()
                driver.type(step.player, step.text)
            case "<":
                self._expect(step)
            case "!":
                if _end_of(step.text, self._shown_text(step.player), 0):
                    raise self._failure(step, f"{quote(step.text, 200)} must not appear, but it did")
                if slip := self._slip(step):
                    message = f"this passes, but the player was shown these words. {slip}"
                    self.warnings.append(Fault(self._file, step.line, message, is_warning=True))
            case "wait":
                until = driver.now() + step.seconds
                while driver.now() < until:
                    driver.pass_time(until)
            case "restart":
                playing = [player for player in self._players if driver.is_playing(player)]
                self._clear()
                driver.restart()
                for player in playing:
                    driver.log_in(player)

    def _expect(self, step: Step) -> None:
        until = self.driver.now() + TIMEOUT
        while not (end := _end_of(step.text, self._shown_text(step.player), self._matched[step.player])):
            if self.driver.now() >= until:
                is_early = _end_of(step.text, self._shown_text(step.player), 0)
                order = " after the text that was expected before it" if is_early else ""
                slip = "" if is_early else self._slip(step).removesuffix(".")
                message = f"expected {quote(step.text, 200)}{order}"
                raise self._failure(step, f"{message}. {slip}" if slip else message)
            self.driver.pass_time(until)
        self._matched[step.player] = end

    def _slip(self, step: Step) -> str:
        """Says how a text that was not shown differs from one that was, if only in the way it is typed."""
        text, shown = (each.translate(_TYPOGRAPHY) for each in (step.text, self._shown_text(step.player)))
        if _end_of(text, shown, 0):
            return "Only curly quotes, long dashes or … differ: retype them."
        # A word or two may well be forbidden in one case and shown in another, as a room's name is.
        if _end_of(text.casefold(), shown.casefold(), 0) and (step.kind == "<" or len(text.split()) > 2):
            return "The capitals differ, and case matters."
        if step.kind == "<" and text[0] == text[-1] in "\"'" and _end_of(text[1:-1], shown, 0):
            return "Only the quotes round them differ: leave those out."
        if " #" in text and _end_of(text.partition(" #")[0], shown, 0):
            return "A comment needs a line of its own."
        return ""

    def _clear(self) -> None:
        self.shown("")
        self._shown.clear()
        self._matched.clear()

    def _shown_text(self, player: str) -> str:
        return _normalise_spaces(" ".join(self.shown(player)))

    def _failure(self, step: Step, message: str) -> FileFaults:
        lines = self.shown(step.player)
        if len(lines) > _SHOWN_LINES:
            half = _SHOWN_LINES // 2
            lines = [*lines[:half], f"({len(lines) - 2 * half:,} more lines)", *lines[-half:]]
        came = "".join(f"\n    {line}" for line in lines)
        return failure(
            self._file, step.line, f"{message}. {step.player} was shown{f':{came}' if came else ' nothing.'}"
        )


def _normalise_spaces(text: str) -> str:
    """Reduces all white space to single spaces, so that it does not matter where a line was wrapped."""
    return " ".join(text.split())


def _end_of(pattern: str, text: str, start: int) -> int:
    """Returns where the pattern's first match ends, or 0 if there is none. `...` stands for any text."""
    for piece in filter(None, map(_normalise_spaces, pattern.split("..."))):
        if (at := text.find(piece, start)) < 0:
            return 0
        start = at + len(piece)
    return start
