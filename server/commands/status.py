"""The commands that say how you stand, where you are and what time it is."""

from server.actions import perception
from server.actions.figures import figures_of
from server.commands.context import Context
from server.commands.finding import player_online
from server.commands.phrases import is_oneself, without
from server.commands.table import command
from server.social.profiles import Profiles
from server.text import english
from server.world.entities import Actor, Player

_MOST_LISTED = 50
_MINUTES_IN_A_DAY = 24 * 60
_PARTS_OF_THE_DAY = ((5, "night"), (12, "morning"), (18, "afternoon"), (22, "evening"), (24, "night"))


@command("Extras", "score", reach="typed", takes="nothing", short="sc")
def score(ctx: Context[Player], profiles: Profiles) -> None:
    """Shows how you are doing, as a list of figures."""
    ctx.tell(profiles.heading(ctx.actor, ctx.actor), "title")
    lines = [
        f"  {english.sentence(name.replace('_', ' '))}: {value if isinstance(value, str) else f'{value:,}'}"
        for name, value in figures_of(ctx.world, ctx.actor).items()
        if value != ""
    ]
    ctx.tell("\n".join(lines))


@command("Extras", "where [PLAYER]", "whereami", reach="typed", takes="names")
def where(ctx: Context[Player]) -> None:
    """Says where you are, and where the other players in this zone are, if you have been there."""
    world, player, name = ctx.world, ctx.actor, without(ctx.args, "is")
    zone, known = player.room.zone, perception.known_rooms(world, player)
    near = [each for _, each in sorted(world.online.items()) if each.room.zone is zone and each is not player]
    near = [each for each in perception.seen(world, player, near) if each.room.address in known]
    if name and not is_oneself(name) and name.lower() not in ("am i", "i am"):
        other = player_online(world, name)
        if other in near:
            ctx.tell(f"{other.name}: {other.room.label}")
            return
        if other is not player:
            ctx.tell(f"{other.name} is nowhere that you know of in {zone.label}.")
            return
    lines = [f"  {each.name}: {each.room.label}" for each in near[:_MOST_LISTED]]
    if len(near) > _MOST_LISTED:
        lines.append(f"  and {len(near) - _MOST_LISTED:,} more")
    ctx.tell("\n".join([f"You are here: {player.room.label}, in {zone.label}.", *lines]))


@command("Extras", "time", takes="nothing", wordings=["what time is it", "what is the time"])
def time_(ctx: Context[Actor]) -> None:
    """Tells the time of day in the world, and the real time."""
    now, minute_seconds = ctx.world.clock.now(), ctx.world.definition.day_seconds / _MINUTES_IN_A_DAY
    hour, minute = divmod(int(now // minute_seconds) % _MINUTES_IN_A_DAY, 60)
    part = next(name for end, name in _PARTS_OF_THE_DAY if hour < end)
    real_hour, real_minute = divmod(int(now // 60) % _MINUTES_IN_A_DAY, 60)
    ctx.tell(f"It is {part} here: {hour:02}:{minute:02}. Real time: {real_hour:02}:{real_minute:02} UTC.")
