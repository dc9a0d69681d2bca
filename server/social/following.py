"""Lets one actor follow another from room to room.

A follower takes each exit just after the leader, as a command of their own in a transaction of its own. So
the doors and scripts that would stop them walking stop them following, and none of that undoes the leader's
move. Who follows whom is not stored: it ends when either of them logs out.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from server.accounts.preferences import Preferences
from server.actions import perception
from server.actions.action import perform
from server.limits import Bucket
from server.text.english import sentence
from server.world.clock import Timer
from server.world.entities import Actor, Exit, Player, Room
from server.world.events import Event
from server.world.refusal import Refusal
from server.world.transaction import transact
from server.world.world import World

MOST_FOLLOWERS = 50  # of one leader
LONGEST_TRAIL = 200
# A follower has a pace, or following an NPC that flees from whoever enters would never let time pass.
MOVE_SECONDS, MOVES_AT_ONCE = 0.2, 30

Trail = tuple[tuple[Room, str], ...]  # the exits that a follower has yet to take, each with its room


@dataclass(slots=True)
class _Link:
    """What is kept for one follower."""

    leader: Actor
    trail: Trail = ()
    turn: Timer | None = None
    pace: Bucket = field(default_factory=lambda: Bucket(MOVE_SECONDS, MOVES_AT_ONCE))


class Following:
    def __init__(self, world: World, preferences: Preferences, do: Callable[[Actor, str], None]) -> None:
        """`do` has an actor do a command line, and raises Refusal."""
        self._world, self._journal, self._preferences, self._do = world, world.journal, preferences, do
        self._links: dict[Actor, _Link] = {}  # by follower
        self._followers: dict[Actor, dict[Actor, None]] = {}  # by leader
        world.hooks.at_border.append(self._unlink_home_npcs)
        world.hooks.figures["following"] = self._name_of_leader

    def leader_of(self, follower: Actor) -> Actor | None:
        link = self._links.get(follower)
        return link.leader if link and self._world.room_of(link.leader) else None

    def followers_of(self, leader: Actor) -> list[Actor]:
        return [each for each in self._followers.get(leader, ()) if self._world.room_of(each)]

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
        self._unlink_destroyed()
        self._check(follower, leader)
        if follower in self._links:
            self.stop(follower)

        change = partial(self.link, follower, leader)
        event = Event("follow", follower, follower.room, (leader,))
        perform(self._world, event, change, f"You start following {leader.name}.", is_private=True)
        self._notify(leader, follower, "starts following you.")

    def link(self, follower: Actor, leader: Actor) -> None:
        """Have someone who follows nobody follow `leader`, with nothing asked or told."""
        # Until somebody follows, moves need not pay for this hook.
        if self._extend_trails not in self._world.hooks.after_travel:
            self._world.hooks.after_travel.append(self._extend_trails)
        self._journal.put(self._links, follower, _Link(leader))
        self._journal.put(self._journal.inner(self._followers, leader), follower, None)

    def release(self, follower: Actor) -> Actor | None:
        """The reverse of `link`. Returns the leader, if there was one."""
        return self._unlink(follower) if follower in self._links else None

    def stop(self, follower: Actor) -> None:
        if (leader := self.leader_of(follower)) is None:
            raise Refusal("You are not following anyone.")
        self._end(follower, f"You stop following {leader.name}.")

    def dismiss(self, leader: Actor, follower: Actor) -> None:
        self._unlink(follower)
        self._world.tell(leader, f"You shake off {follower.name}.")
        self._notify(follower, leader, "shakes you off, so you stop following.")

    def log_out(self, player: Player) -> None:
        for follower in list(self._followers.get(player, ())):
            self._unlink(follower)
            self._world.tell(follower, f"{player.name} has gone, so you stop following.")
        if player in self._links:
            self._end(player, "")

    def _check(self, follower: Actor, leader: Actor) -> None:
        name = sentence(leader.name)
        if self.leader_of(follower) is leader:
            raise Refusal(f"You are following {leader.name} already.")
        if self.is_refusing(leader):
            raise Refusal(f"{name} does not want to be followed.")
        if len(self._followers.get(leader, ())) >= MOST_FOLLOWERS:
            raise Refusal(f"{name} has {MOST_FOLLOWERS} followers, and can have no more.")
        ahead: Actor | None = leader
        while ahead:
            if ahead is follower:
                raise Refusal(f"{name} is behind you already, so you would go round in a circle.")
            ahead = self.leader_of(ahead)

    def _extend_trails(self, leader: Actor, origin: Room, exit: Exit | None) -> None:
        for follower in self._followers.get(leader, ()):
            link = self._links[follower]
            is_behind = link.trail or self._world.room_of(follower) is origin
            if exit and is_behind and len(link.trail) < LONGEST_TRAIL:
                self._journal.assign(link, "trail", (*link.trail, (origin, exit.name)))
            self._schedule(follower, link)

    def _unlink_home_npcs(self, actor: Actor, origin: Room, room: Room) -> None:
        """End in silence all following between a player and the NPCs of the home that they leave."""
        for follower in [each for each in self._followers.get(actor, ()) if each.home]:
            self._unlink(follower)
        if actor in self._links and self._links[actor].leader.home:
            self._unlink(actor)

    def _schedule(self, follower: Actor, link: _Link) -> None:
        if not (link.turn and link.turn.action):
            clock = self._world.clock
            due = clock.now() + link.pace.wait(clock.now())
            link.turn = clock.at(due, partial(self._take_turn, follower, link))
            self._journal.record(clock.cancel, link.turn)

    def _take_turn(self, follower: Actor, link: _Link) -> None:
        def held_back(error: Exception) -> None:
            if isinstance(error, Refusal):
                self._world.tell(follower, str(error), "problem")
            self._end(follower, f"You can't go after {link.leader.name}, and stop following.")

        if self._links.get(follower) is link and follower not in self._world.leaving:
            work = partial(self._catch_up, follower, link)
            transact(self._world, "following", work, expected=(Refusal,), on_failure=held_back)

    def _catch_up(self, follower: Actor, link: _Link) -> None:
        """Take the next exit of the trail, or else see whether the leader has been reached."""
        world, leader, trail = self._world, link.leader, link.trail
        here = world.room_of(follower)
        while trail and trail[0][0] is not here:  # the follower may have gone ahead by themselves
            trail = trail[1:]
        if here is None:
            self._unlink(follower)
        elif here is world.room_of(leader):
            self._journal.assign(link, "trail", ())
        elif trail and self._sees_the_way(follower, leader, here):
            self._journal.assign(link, "trail", trail[1:])
            link.pace.spend(world.clock.now())
            self._schedule(follower, link)
            world.tell(follower, f"You follow {leader.name}.")
            self._do(follower, f"go {trail[0][1]}")
        else:
            self._end(follower, f"You have lost {leader.name}, and stop following.")

    def _sees_the_way(self, follower: Actor, leader: Actor, here: Room) -> bool:
        """Whether the follower sees the leader, or has seen them walk from here into the dark."""
        sees = partial(perception.sees, self._world, follower)
        there = self._world.room_of(leader)
        return sees(leader) or (there is not None and sees(here) and not sees(there))

    def _end(self, follower: Actor, why: str) -> None:
        leader = self._unlink(follower)
        if why:
            self._world.tell(follower, why)
        self._notify(leader, follower, "is no longer following you.")

    def _unlink(self, follower: Actor) -> Actor:
        leader = self._links[follower].leader
        self._journal.remove(self._links, follower)
        self._journal.remove(self._followers[leader], follower)
        self._journal.prune(self._followers, leader)
        return leader

    def _unlink_destroyed(self) -> None:
        for follower in list(self._links):
            if not (self._world.room_of(follower) and self.leader_of(follower)):
                self._unlink(follower)

    def _notify(self, listener: Actor, subject: Actor, deed: str) -> None:
        perception.show(self._world, subject, (listener,), sentence(f"{subject.name} {deed}"))

    def _name_of_leader(self, player: Player) -> str:
        leader = self.leader_of(player)
        return leader.name if leader else ""
