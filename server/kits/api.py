"""The public interface for kits. docs/contributors/writing-a-kit.md describes it, and it is kept for ever."""

from server.kits.dice import Dice, roll
from server.kits.keys import CarriedItemIds, ItemIds, Keys, RoomId, whole_number
from server.kits.kit import Kit
from server.kits.kit_world import ItemFile, KitWorld
from server.kits.line import Line
from server.text.english import a, listed, sentence
from server.world.entities import Actor, Entity, Player, Room, Thing, Zone
from server.world.events import Event
from server.world.refusal import Refusal

__all__ = [
    "Actor",
    "CarriedItemIds",
    "Dice",
    "Entity",
    "Event",
    "ItemFile",
    "ItemIds",
    "Keys",
    "Kit",
    "KitWorld",
    "Line",
    "Player",
    "Refusal",
    "Room",
    "RoomId",
    "Thing",
    "Zone",
    "a",
    "listed",
    "roll",
    "sentence",
    "whole_number",
]
