"""Composes one session's pages: the text, the prompt, the GMCP, and how they are to be rendered."""

from collections.abc import Mapping, Sequence

from server.accounts.preferences import Preferences
from server.protocol import DEFAULT_PROMPT, GuessedLine, Message, Page, Terminal
from server.sessions.display_settings import height_for, prompt_for, terminal_for
from server.sessions.gmcp.messages import goodbye
from server.sessions.gmcp.subscription import Subscription
from server.sessions.pager import Pager
from server.text.controls import edited_line
from server.text.encodings import encoding_named
from server.world.entities import Player
from server.world.world import World


class Screen:
    def __init__(self, session: int, world: World, preferences: Preferences) -> None:
        self.session = session
        self.player: Player | None = None  # set at login, and kept so that their settings apply to the end
        self.has_avatar = False  # from login until logout, or until another session takes the avatar over
        self.pager = Pager()
        self.terminal, self.window_height = Terminal(), 0  # as the client describes itself
        self.gmcp: Subscription | None = None
        self.question: str | None = ""  # a dialogue's prompt, which is empty while it is busy; None in play
        self.secret = 0  # as in Page
        self.farewell: str | None = None  # set once the session is over, which makes the next page its last
        self._world = world
        self._preferences = preferences
        self._settings: Mapping[str, str] = {}  # until login, only those chosen at the first prompt

    @property
    def effective_terminal(self) -> Terminal:
        """The client's terminal, with the player's settings applied."""
        return terminal_for(self._settings, self.terminal)

    @property
    def height(self) -> int:
        """The rows of a screenful, or 0 to show answers whole."""
        return height_for(self._settings, self.window_height) if self._settings else self.window_height

    def choose_encoding(self, name: str) -> None:
        """Use an encoding, or `auto`, before anyone has logged in."""
        self._settings = {"encoding": name}

    def keep_choices(self, player: Player) -> None:
        """Make the choices from before the login the player's own settings."""
        for name, value in self._settings.items():
            if value == "auto":
                self._preferences.unset(player, "setting", name)
            else:
                self._preferences.set(player, "setting", name, value)

    def read_settings(self, player: Player) -> None:
        """Take up the player's settings. Call it at login and after each line that they type.

        Nothing else changes them, and a player gets several pages for each line typed.
        """
        self._settings = self._preferences.of(player, "setting")

    def decode(self, line: GuessedLine) -> str:
        """Read a line in the encoding that is chosen now, which an earlier line may just have changed."""
        encoding = encoding_named(self._settings.get("encoding", ""))
        if encoding is None or encoding == "ascii":
            return line.text
        return edited_line(line.raw.encode("latin-1").decode(encoding, "replace"))

    def page(self, messages: Sequence[Message]) -> Page:
        player, terminal, prompt = self.player, self.terminal, DEFAULT_PROMPT
        if settings := self._settings:
            terminal = terminal_for(settings, terminal)
        if player and (settings or self._world.hooks.vitals):
            prompt = prompt_for(settings, self._world, player)
        if self.secret and messages and not self.question:  # the dialogue has no more secrets to ask for
            self.secret = 0
        gmcp = self.gmcp.updates(player if self.has_avatar else None, messages) if self.gmcp else ()
        if self.farewell is None:
            prompt = prompt if self.question is None else self.question
            return Page(self.session, messages, terminal, prompt, self.secret, False, gmcp)
        if self.gmcp:
            gmcp = [*gmcp, goodbye(self.farewell)]
        return Page(self.session, messages, terminal, "", 0, True, gmcp)

    def gmcp_page(self) -> Page | None:
        """Return a page with no text and no prompt, if there is any GMCP to send."""
        if self.gmcp is None or self.farewell is not None:
            return None
        gmcp = self.gmcp.updates(self.player if self.has_avatar else None, ())
        return Page(self.session, (), self.terminal, None, 0, False, gmcp) if gmcp else None
