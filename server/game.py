"""Builds the world and the parts round it, and takes players' logins and lines.

All that comes of them collects in the world's journal, from which the caller commits and sends it.
"""

from collections.abc import Callable

from db.rows import Deletion, Saved
from server.accounts.accounts import Accounts
from server.accounts.clients import Client, Clients
from server.accounts.preferences import Preferences
from server.accounts.rates import Rates
from server.accounts.roles import Roles
from server.actions import presence
from server.actions.descriptions import show_room
from server.commands.ap_parsing import StillParsing
from server.commands.builder_editor import BuilderEditor
from server.commands.dispatcher import REST_OF_LINE, Dispatcher
from server.commands.line_collector import LineCollector
from server.commands.table import CommandTable
from server.content.definitions import WorldDefinition
from server.editing.editor import Editor
from server.homes.homes import Homes
from server.kits.installer import Kits
from server.limits import HomeQuotas, Limits
from server.reloading.builder_edits import BuilderEdits
from server.reloading.missing import tell_of_missing_things
from server.reloading.reloader import Reloader
from server.scripting.ap.macros import Macros
from server.scripting.ap.runner import ApRunner, SavedProgram
from server.scripting.ap.scheduler import ApScheduler
from server.scripting.loading import load_scripts
from server.scripting.setup import create_runtime
from server.social.channels import Channels
from server.social.feedback import Feedback
from server.social.following import Following
from server.social.ignoring import Ignoring
from server.social.mail import Mail
from server.social.news import News
from server.social.posts import Posts
from server.social.profiles import Profiles
from server.social.replies import Replies
from server.social.sanctions import Sanctions
from server.social.staff_log import StaffLog
from server.world.clock import Clock
from server.world.clock_correction import ClockCorrection
from server.world.entities import Player
from server.world.refusal import Refusal
from server.world.share import Arrival, Share
from server.world.shutdown import Shutdown
from server.world.transaction import transact
from server.world.world import World

_EXPECTED = (Refusal, StillParsing)


class Game:
    def __init__(
        self,
        definition: WorldDefinition,
        saved: Saved,
        clock: Clock,
        limits: Limits | None,
        seed: int | None = None,
        editor: Editor | None = None,
        quotas: HomeQuotas | None = None,
        share: Share | None = None,
    ) -> None:
        """With no `limits`, nothing has a rate and programs have no pace. `seed` is for scripts' chance.

        With no `editor`, builders cannot write the world's files from the game. With no `share`, this runs
        the whole world.
        """
        self.world = world = World(definition, saved, clock, quotas, share)
        self._clock_correction = ClockCorrection(world, saved)
        if share is None:  # so no session of a cluster that has used this database can go on
            for row in (*saved.sessions, *saved.node_messages):
                world.journal.write(Deletion(row))
        self.shutdown = Shutdown(world)
        # For the pager: where the last typed line's own answer ends in the journal's output, before anything
        # that its events or programs told. None if the line failed.
        self.answer_end: int | None = None
        self._is_parsing = False
        self.has_more = False  # whether the last line has commands left to do

        self.accounts = Accounts(world, saved.accounts)
        self.preferences = preferences = Preferences(world, saved.choices)
        self.roles = roles = Roles(world, self.accounts, preferences)
        self.clients = clients = Clients()
        self.rates = Rates(limits)

        self.posts = posts = Posts(world, saved.posts)
        self.staff_log = StaffLog(posts)
        self.sanctions = sanctions = Sanctions(world, roles, saved.sanctions)
        self.ignoring = ignoring = Ignoring(world, preferences, roles, saved.choices)
        channels = Channels(world, preferences, roles, posts, sanctions, ignoring)
        self._mail = Mail(world, posts, sanctions, ignoring)
        self.replies = Replies(world)
        self._news = News(world, posts, preferences)
        self.profiles = Profiles(world, preferences, roles, sanctions)

        self.scripts = scripts = create_runtime(
            world, saved, roles, clients, lambda actor, line: dispatcher.perform(actor, line), seed
        )
        self.kits = kits = Kits(scripts, saved, seed)
        self.commands = commands = CommandTable(kits.commands(), roles)
        self.dispatcher = dispatcher = Dispatcher(
            world, commands, preferences, scripts.verbs, scripts.registry
        )
        macros = Macros(world, saved.macros)
        self.programs = ApScheduler(scripts, dispatcher, macros, clients, self.rates, saved.programs)
        self.following = Following(world, preferences, dispatcher.perform)
        self.reloader = Reloader(scripts, roles)
        self.reloader.after_update += [kits.follow_edit, lambda _: commands.replace(kits.commands())]
        self.edits = edits = BuilderEdits(world, roles, self.reloader, self.staff_log, editor)
        self.homes = homes = Homes(scripts, roles, self.reloader, saved, has_rates=limits is not None)
        self.collector = LineCollector()

        # A command's function asks for any of these by the type of a parameter.
        commands.provide(commands, dispatcher, self.shutdown, self.reloader, self.collector, homes)
        commands.provide(self.accounts, preferences, roles, clients)
        commands.provide(sanctions, ignoring, channels, self._mail, self.replies, self.staff_log)
        commands.provide(self._news, self.profiles, self.following, Feedback(world, posts, roles, sanctions))
        commands.provide(scripts, scripts.scheduler, scripts.events, scripts.verbs)
        commands.provide(self.programs, macros)
        commands.provide_for_each(Client, clients.__getitem__)
        commands.provide_for_each(ApRunner, self.programs.of)
        commands.provide_for_each(BuilderEditor, lambda player: BuilderEditor(edits, homes, clients[player]))
        commands.bind()
        load_scripts(scripts)
        kits.bring_into_play()

    def log_in(self, player: Player, client: Client, saved: SavedProgram | None = None) -> None:
        """Bring a player into the world, or if they are in it already, let `client` take their avatar over.

        `saved` is their stored program, if the caller has parsed it in a thread.
        """
        old_client = self.clients.get(player)
        self.collector.forget(player)
        self.world.journal.attempt(self._arrive, player, client, saved)
        if old_client is None:
            transact(self.world, "a login", self.world.raise_event, "login", player)
        else:
            old_client.quit("Someone has logged in as you from elsewhere, so this connection ends.")
        self.programs.after_command()

    def log_out(self, player: Player, client: Client) -> None:
        """Take a player out of the world, unless another client has taken their avatar over."""
        if self.clients.get(player) is client:
            transact(self.world, "a logout", self.world.raise_event, "logout", player)
            self.programs.detach(player)
            self.scripts.scheduler.stop_watching(player)
            transact(self.world, "a logout", self._leave, player)
            self._forget(player)

    def resume(self, player: Player, client: Client, arrival: Arrival | None) -> None:
        """Go on with a player who never logged out, after a handover or, with no `arrival`, a restart."""
        self.clients[player] = client
        self.programs.attach(player, None).go_on(has_moved=arrival is not None)
        is_whole = transact(self.world, "an arrival", presence.arrive, self.world, player, arrival)
        if not (is_whole or player in player.room.players):  # they are here, whatever the scripts make of it
            presence.arrive(self.world, player, None)
        self.programs.after_command()

    def release(self, player: Player) -> None:
        """Take a player who is leaving out of play, for another process to go on with."""
        self.programs.detach(player)
        if self.scripts.scheduler.stop_watching(player):
            self.world.tell(player, "You stop watching, since you are leaving this node.", "program")
        if not transact(self.world, "a departure", presence.vanish, self.world, player) and player.is_online:
            presence.vanish(self.world, player)
        self._forget(player)

    def store_everything(self) -> None:
        """Have the next commit, the last before a shutdown, store the state that is otherwise stored late."""
        self.scripts.states.store_all()
        self._clock_correction.record()  # so there is a commit, which shows whether the database still works

    def execute(self, player: Player, line: str) -> None:
        """Do a typed line. Each of its commands is done whole or not at all, and one that fails ends it."""
        while not (is_done := self.try_to_execute(player, line)) or self.has_more:
            line = REST_OF_LINE if is_done else line
        self.reloader.finish_update()  # with no event loop, a command finishes at once

    def try_to_execute(self, player: Player, line: str) -> bool:
        """Do the first command of a line. If `has_more` is then true, call again with REST_OF_LINE.

        Returns False if it gave up after parsing part of a long program. Then call again with the same line.
        """
        reports = self.scripts.reports
        reports.typist, self.answer_end, self._is_parsing = player, None, False
        self.world.acting_player = player
        # The line stays out of the log, because it could hold a password.
        is_whole = transact(
            self.world,
            "a command",
            self._dispatch,
            player,
            line,
            expected=_EXPECTED,
            on_failure=self._explain,
        )
        self.has_more = is_whole and self.has_more
        if not self._is_parsing:
            self.programs.after_command()
        reports.typist = self.world.acting_player = None
        return not self._is_parsing

    def finish_command(self, player: Player, finish: Callable[[], None]) -> None:
        """Do the part of a player's command that had to wait, all of it or none."""
        self.scripts.reports.typist = player
        transact(self.world, "a command", finish, expected=(Refusal,), on_failure=self._explain)
        self.scripts.reports.typist = None
        self.reloader.finish_update()

    def _dispatch(self, player: Player, line: str) -> None:
        if player in self.collector.open_for and line != REST_OF_LINE:
            self.has_more = False
            self.collector.take(player, line)
        else:
            self.has_more = self.dispatcher.dispatch(player, line)
        self.answer_end = self.world.journal.times_told

    def _explain(self, error: Exception) -> None:
        """Tell the player whose line has failed why it did."""
        self._is_parsing = isinstance(error, StillParsing)
        if (player := self.scripts.reports.typist) and not self._is_parsing:
            fault = "Something went wrong in the server, so nothing was done."
            self.world.tell(player, str(error) if isinstance(error, Refusal) else fault, "problem")

    def _forget(self, player: Player) -> None:
        self.dispatcher.forget(player)
        self.collector.forget(player)
        del self.clients[player]

    def _leave(self, player: Player) -> None:
        presence.vanish(self.world, player)
        self.homes.log_out(player)
        self.following.log_out(player)
        self.profiles.log_out(player)

    def _arrive(self, player: Player, client: Client, saved: SavedProgram | None) -> None:
        self.world.journal.put(self.clients, player, client)
        if not player.is_online:
            presence.appear(self.world, player)
        if player not in self.world.leaving:  # or they are shown it when they get there
            show_room(self.world, player)
        tell_of_missing_things(self.world, player)
        self._mail.announce(player)
        self._news.announce(player)
        self.reloader.greet(player)
        self.programs.attach(player, saved).begin()
