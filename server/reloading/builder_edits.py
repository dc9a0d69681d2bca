"""Joins the editor of the world's files to the running game: who may write, and what follows a write."""

from server.accounts.roles import Roles
from server.editing.editor import Editor
from server.editing.permissions import Author
from server.reloading.reloader import Reloader
from server.social.staff_log import StaffLog
from server.world.entities import Player
from server.world.refusal import Refusal
from server.world.world import World


class BuilderEdits:
    """To write for a player: take `author_of` them, call `editor` in a thread, and then `put_into_play`."""

    def __init__(
        self, world: World, roles: Roles, reloader: Reloader, staff_log: StaffLog, editor: Editor | None
    ) -> None:
        self._roles, self._reloader, self._staff_log, self._editor = roles, reloader, staff_log, editor
        if editor:
            world.hooks.on_name_change.append(lambda change: editor.forget(change.old_name))
            reloader.after_update.append(lambda _: self._log())  # also if the builder has hung up meanwhile

    @property
    def editor(self) -> Editor:
        if self._editor is None:
            raise Refusal("This game has no files to build in.")
        return self._editor

    def author_of(self, player: Player) -> Author:
        """Return a player's authority as it is now, or raise Refusal if they may not build."""
        if not self._roles.has(player, "builder"):
            raise Refusal("Only builders can do that.")
        return Author(player.name, frozenset(self._roles.zones_of(player)) or None)

    def put_into_play(self) -> None:
        """Catch up with all that has been written. Call this under `Game.finish_command`."""
        self._reloader.update(self.editor.linked.definition)

    def _log(self) -> None:
        while self.editor.unlogged:
            write = self.editor.unlogged.popleft()
            self._staff_log.record_write(write.author.name, list(write.versions), write.summary)
