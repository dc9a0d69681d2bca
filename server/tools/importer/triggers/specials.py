"""Chooses the ready-made script for a special procedure. Each is a file in special_scripts/."""

from importlib.resources import files

from server.tools.importer.records import Entry, Mobile

_SCRIPTS = {name: name for name in ("janitor", "fido", "thief", "guard", "guild_guard")}
_SCRIPTS |= {"cityguard": "guard", "executioner": "guard", "patrolman": "guard", "cast_adept": "healer"}
_SCRIPTS |= dict.fromkeys(("cast_mage", "cast_cleric", "cast_undead", "cast_judge", "magic_user"), "caster")

# Midgaard's guilds are kept by the games' own code. By the guard's vnum: its class, and the room behind it.
GUILDS = {3024: ("mage", 3018), 3025: ("cleric", 3003), 3026: ("thief", 3028), 3027: ("warrior", 3022)}
# CircleMUD gives out its specials in its code too. By vnum: a word of the mobile's name, and the special.
_OF_CIRCLE = {3059: ("peacekeeper", "guard"), 3060: ("cityguard", "guard"), 3061: ("janitor", "janitor")}
_OF_CIRCLE |= {3062: ("fido", "fido"), 3066: ("fido", "fido"), 3067: ("cityguard", "guard")}


def script_for(special: str) -> str | None:
    return "breath" if special.startswith("breath_") else _SCRIPTS.get(special)


def text_of(script: str) -> str:
    return (files(__package__) / "special_scripts" / f"{script}.moge").read_text(encoding="utf-8")


def compiled_in(owner: Entry) -> list[str]:
    """Returns the specials that CircleMUD's code gives to a mobile which its files leave without any."""
    if isinstance(owner, Mobile) and owner.area.source.family == "circle" and not owner.scripts:
        word, special = _OF_CIRCLE.get(owner.vnum, ("", ""))
        return [special] if word in owner.keywords.lower().split() else []
    return []
