"""The named figures that say how a player is doing, which `score` shows.

A part of the game adds a figure of its own to `Hooks.figures`.
"""

from server.actions import perception
from server.world.entities import Player
from server.world.hooks import Figure
from server.world.world import World


def figures_of(world: World, player: Player) -> dict[str, Figure]:
    """Return each figure by its name, in the order in which they are shown. Empty text means none."""
    return {
        "rooms_visited": sum(
            address in world.definition.part().rooms for address in world.visits.of(player.key)
        ),
        "things_carried": len(perception.things_in(world, player, player)),
        "posture": "sitting" if player.is_sitting else "standing",
        **{name: read(player) for name, read in world.hooks.figures.items()},
    }


def vitals_of(world: World, player: Player) -> dict[str, Figure]:
    """Return the figures that kits give a player, for their client."""
    figures = {name: world.hooks.figures[name](player) for name in world.hooks.vitals}
    return {name: value for name, value in figures.items() if value != ""}


def summary_of(world: World, player: Player) -> str:
    """Word the figures that the prompt shows, as in "health 12/20, coins 5"."""
    figures, parts = world.hooks.figures, []
    for name, is_in_prompt in world.hooks.vitals.items():
        if is_in_prompt and (value := figures[name](player)) != "":
            most = figures.get(f"max_{name}")
            parts.append(f"{name.replace('_', ' ')} {value}" + (f"/{most(player)}" if most else ""))
    return ", ".join(parts)
