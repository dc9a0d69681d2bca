"""Lets one actor follow another from room to room.

A follower takes each exit just after the leader, as a command of their own in a transaction of its own. So
the doors and scripts that would stop them walking stop them following, and none of that undoes the leader's
move. Who follows whom is not stored: it ends when either of them logs out.
"""

from collections.abc import Callable
from functools import partial

from server.accounts.preferences import Preferences
from server.actions import perception
from server.actions.action import perform
from server.text.english import sentence
from server.world.entities import Actor, Exit, Player, Room
from server.world.events import Event
from server.world.refusal import Refusal
from server.world.transaction import transact
from server.world.world import World

MOST_FOLLOWERS = 50  # of one leader

Trail = tuple[tuple[Room, str], ...]  # the exits that a follower has yet to take, each with its room


class Following:
    def __init__(self, world: World, preferences: Preferences, do: Callable[[Actor, str], None]) -> None:
        """`do` has an actor do a command line, and raises Refusal."""
        self._world, self._journal, self._preferences, self._do = world, world.journal, preferences, do
        self._leaders: dict[Actor, Actor] = {}  # by follower
        self._trails: dict[Actor, dict[Actor, Trail]] = {}  # by leader, and then by follower
        world.hooks.after_travel.append(self._lead)
        world.hooks.figures["following"] = self._name_of_leader

    def leader_of(self, follower: Actor) -> Actor | None:
        leader = self._leaders.get(follower)
        return leader if leader and self._world.room_of(leader) else None

    def followers_of(self, leader: Actor) -> list[Actor]:
        return [each for each in self._trails.get(leader, ()) if self._world.room_of(each)]

    def is_refusing(self, leader: Actor) -> bool:
        return isinstance(leader, Player) and "nofollow" in self._preferences.of(leader, "profile")

    def set_refusing(self, leader: Player, is_refusing: bool) -> None:
        """Refuse all followers, those of the moment too, or allow them again."""
        if is_refusing:
            self._preferences.set(leader, "profile", "nofollow")
            for follower in self.followers_of(leader):
                self.dismiss(leader, follower)
        else:
            self._preferences.unset(leader, "profile", "nofollow")

    def start(self, follower: Actor, leader: Actor) -> None:
        self._forget_the_destroyed()
        self._check(follower, leader)
        if follower in self._leaders:
            self.stop(follower)

        def link() -> None:
            self._journal.put(self._leaders, follower, leader)
            self._journal.put(self._journal.inner(self._trails, leader), follower, ())

        event = Event("follow", follower, follower.room, (leader,))
        perform(self._world, event, link, f"You start following {leader.name}.", is_private=True)
        self._notify(leader, follower, "starts following you.")

    def stop(self, follower: Actor) -> None:
        if (leader := self.leader_of(follower)) is None:
            raise Refusal("You are not following anyone.")
        self._end(follower, f"You stop following {leader.name}.")

    def dismiss(self, leader: Actor, follower: Actor) -> None:
        self._unlink(follower)
        self._world.tell(leader, f"You shake off {follower.name}.")
        self._notify(follower, leader, "shakes you off, so you stop following.")

    def log_out(self, player: Player) -> None:
        for follower in list(self._trails.get(player, ())):
            self._unlink(follower)
            self._world.tell(follower, f"{player.name} has gone, so you stop following.")
        if player in self._leaders:
            self._end(player, "")

    def _check(self, follower: Actor, leader: Actor) -> None:
        name = sentence(leader.name)
        if self._leaders.get(follower) is leader:
            raise Refusal(f"You are following {leader.name} already.")
        if self.is_refusing(leader):
            raise Refusal(f"{name} does not want to be followed.")
        if len(self._trails.get(leader, ())) >= MOST_FOLLOWERS:
            raise Refusal(f"{name} has {MOST_FOLLOWERS} followers, and can have no more.")
        ahead: Actor | None = leader
        while ahead:
            if ahead is follower:
                raise Refusal(f"{name} is behind you already, so you would go round in a circle.")
            ahead = self._leaders.get(ahead)

    def _lead(self, leader: Actor, origin: Room, exit: Exit | None) -> None:
        if leader not in self._trails:
            return
        for follower, trail in list(self._trails[leader].items()):
            if exit and (trail or self._world.room_of(follower) is origin):
                self._journal.put(self._trails[leader], follower, (*trail, (origin, exit.name)))
            if not trail:  # or a turn is on its way already
                self._schedule(follower, leader)

    def _schedule(self, follower: Actor, leader: Actor) -> None:
        clock = self._world.clock
        timer = clock.at(clock.now(), partial(self._take_turn, follower, leader))
        self._journal.record(clock.cancel, timer)

    def _take_turn(self, follower: Actor, leader: Actor) -> None:
        def held_back(error: Exception) -> None:
            if isinstance(error, Refusal):
                self._world.tell(follower, str(error), "problem")
            self._end(follower, f"You can't go after {leader.name}, and stop following.")

        if self._leaders.get(follower) is leader:
            work = partial(self._catch_up, follower, leader)
            transact(self._world, "following", work, expected=(Refusal,), on_failure=held_back)

    def _catch_up(self, follower: Actor, leader: Actor) -> None:
        """Take the next exit of the trail, or else see whether the leader has been reached."""
        world, trails = self._world, self._trails[leader]
        here, trail = world.room_of(follower), trails[follower]
        while trail and trail[0][0] is not here:  # the follower may have gone ahead by themselves
            trail = trail[1:]
        if here is None:
            self._unlink(follower)
        elif here is world.room_of(leader):
            self._journal.put(trails, follower, ())
        elif trail and perception.sees(world, follower, leader):
            self._journal.put(trails, follower, trail[1:])
            self._schedule(follower, leader)
            world.tell(follower, f"You follow {leader.name}.")
            self._do(follower, f"go {trail[0][1]}")
        else:
            self._end(follower, f"You have lost {leader.name}, and stop following.")

    def _end(self, follower: Actor, why: str) -> None:
        leader = self._unlink(follower)
        if why:
            self._world.tell(follower, why)
        self._notify(leader, follower, "is no longer following you.")

    def _unlink(self, follower: Actor) -> Actor:
        leader = self._leaders[follower]
        self._journal.remove(self._leaders, follower)
        self._journal.remove(self._trails[leader], follower)
        self._journal.prune(self._trails, leader)
        return leader

    def _forget_the_destroyed(self) -> None:
        for follower, leader in list(self._leaders.items()):
            if not (self._world.room_of(follower) and self._world.room_of(leader)):
                self._unlink(follower)

    def _notify(self, listener: Actor, subject: Actor, deed: str) -> None:
        perception.show(self._world, subject, (listener,), sentence(f"{subject.name} {deed}"))

    def _name_of_leader(self, player: Player) -> str:
        leader = self.leader_of(player)
        return leader.name if leader else ""
