"""Gives a building command the editor of the world's files, or of the builder's home."""

from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar

from server.accounts.clients import Client
from server.commands.context import Context
from server.editing.draft import Draft
from server.editing.editor import Editor, Write
from server.editing.errors import EditRefused
from server.editing.permissions import Author
from server.homes.homes import Homes, LoadedHome
from server.reloading.builder_edits import BuilderEdits
from server.world.entities import Player
from server.world.refusal import Refusal

Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")


class BuilderEditor:
    """One builder's use of the editor. The work is done in a thread, and their next lines wait for it."""

    def __init__(self, edits: BuilderEdits, homes: Homes, client: Client) -> None:
        self._edits, self._homes, self._client = edits, homes, client
        self._loaded_home: LoadedHome | None = None  # if they are at home

    def in_thread(
        self, ctx: Context[Player], work: Callable[[Editor, Author], Result], then: Callable[[Result], None]
    ) -> None:
        """Do `work` in a thread once the command is over, and give its result to `then`."""
        if ctx.actor.room.zone.owner is ctx.actor:
            self._homes.spend_rate(ctx.actor)
            self._loaded_home = self._homes.loader(ctx.actor)()  # which is linked, since it is in play
            editor, author = self._loaded_home.editor, self._homes.author_of(ctx.actor)
        else:
            editor, author = self._edits.editor, self._edits.author_of(ctx.actor)

        def prepare() -> Result | EditRefused:
            try:
                return work(editor, author)
            except EditRefused as refused:
                return refused

        def finish(result: Result | EditRefused) -> None:
            if isinstance(result, EditRefused):
                raise Refusal(str(result))
            then(result)

        self._client.finish_later(prepare, finish)

    def write(self, ctx: Context[Player], work: Callable[[Editor, Author], Write]) -> None:
        """Do a write, put it into play and report it."""

        def answer(write: Write) -> None:
            if self._loaded_home:
                self._homes.put_into_play(self._loaded_home)
            else:
                self._edits.put_into_play()
            ctx.tell(write.report())

        self.in_thread(ctx, work, answer)

    def apply(
        self,
        ctx: Context[Player],
        intent: Callable[Concatenate[Draft, Arguments], str],
        /,
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> None:
        """Write the change that an intent of editing/intents.py makes."""
        self.write(
            ctx, lambda editor, author: editor.write(author, lambda draft: intent(draft, *args, **kwargs))
        )
