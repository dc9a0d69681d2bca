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
        self._own_terminal, self._window_height = Terminal(), 0  # as the client describes itself
        # The same with the player's settings applied. A height of 0 shows answers whole.
        self.terminal, self.height = Terminal(), 0
        self.gmcp: Subscription | None = None
        self.question: str | None = ""  # a dialogue's prompt, which is empty while it is busy; None in play
        self.secret = 0  # as in Page
        self.farewell: str | None = None  # set once the session is over, which makes the next page its last
        self._world, self._vitals = world, world.hooks.vitals
        self._preferences, self._stored_settings = preferences, preferences.of_everyone("setting")
        self._settings: Mapping[str, str] = {}  # until login, only those chosen at the first prompt

    def set_terminal(self, terminal: Terminal, height: int) -> None:
        """Take up what the client says of itself."""
        self._own_terminal, self._window_height = terminal, height
        self._apply(self._settings)

    def choose_encoding(self, name: str) -> None:
        """Use an encoding, or `auto`, before anyone has logged in."""
        self._apply({"encoding": name})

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
        if (settings := self._stored_settings.get(player.key, {})) != self._settings:
            self._apply(dict(settings))

    def _apply(self, settings: Mapping[str, str]) -> None:
        self._settings = settings
        self.terminal = terminal_for(settings, self._own_terminal)
        self.height = height_for(settings, self._window_height)

    def decode(self, line: GuessedLine) -> str:
        """Read a line in the encoding that is chosen now, which an earlier line may just have changed."""
        encoding = encoding_named(self._settings.get("encoding", ""))
        if encoding is None or encoding == "ascii":
            return line.text
        return edited_line(line.raw.encode("latin-1").decode(encoding, "replace"))

    def page(self, messages: Sequence[Message]) -> Page:
        if (prompt := self.question) is None:
            prompt = DEFAULT_PROMPT
            if (self._settings or self._vitals) and self.player:
                prompt = prompt_for(self._settings, self._world, self.player)
        if self.secret and messages and not self.question:  # the dialogue has no more secrets to ask for
            self.secret = 0
        gmcp = self.gmcp.updates(self.player if self.has_avatar else None, messages) if self.gmcp else ()
        if self.farewell is None:
            return Page(self.session, messages, self.terminal, prompt, self.secret, False, gmcp)
        if self.gmcp:
            gmcp = [*gmcp, goodbye(self.farewell)]
        return Page(self.session, messages, self.terminal, "", 0, True, gmcp)

    def gmcp_page(self) -> Page | None:
        """Return a page with no text and no prompt, if there is any GMCP to send."""
        if self.gmcp is None or self.farewell is not None:
            return None
        gmcp = self.gmcp.updates(self.player if self.has_avatar else None, ())
        return Page(self.session, (), self.terminal, None, 0, False, gmcp) if gmcp else None
