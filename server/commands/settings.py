"""The command for a player's settings."""

import re
from typing import NamedTuple

from scripts.errors import quote, suggest
from server.accounts.preferences import Preferences
from server.commands.context import Context
from server.commands.table import command
from server.text import english
from server.text.encodings import CHOICES, encoding_named
from server.text.words import first_word
from server.world.entities import Player
from server.world.refusal import Refusal


class _Setting(NamedTuple):
    default: str
    pattern: str
    takes: str


_SETTINGS = {
    "width": _Setting("auto", r"auto|[2-9][0-9]|[1-9][0-9]{2}", "auto, or a number from 20 to 999"),
    "colour": _Setting("auto", r"auto|off|on|16|256|full", "auto, off, on, 16, 256 or full"),
    "brief": _Setting("off", r"on|off", "on or off"),
    "screenreader": _Setting("auto", r"auto|on|off", "auto, on or off"),
    "pager": _Setting(
        "auto", r"auto|off|[5-9]|[1-9][0-9]{1,2}", "auto, off, or a number of lines from 5 to 999"
    ),
    "questions": _Setting(
        "auto", r"auto|on|off", "auto, on or off: whether you are asked which thing you mean"
    ),
    "encoding": _Setting("auto", r"auto", CHOICES),  # or any name that encoding_named knows
    "prompt": _Setting(
        ">", r".{1,60}", "up to 60 characters; %r is the room, %e its exits, %n your name, %{coins} a figure"
    ),
}
_OTHER_NAMES = {
    "color": "colour",
    "charset": "encoding",
    "screen-reader": "screenreader",
    "reader": "screenreader",
}


@command("Account", "set [SETTING [VALUE]]", "settings", reach="typed")
def set_(ctx: Context[Player], preferences: Preferences) -> None:
    """Lists your settings, or changes one: width, colour, brief (no descriptions as you walk), screenreader,
    pager, questions, encoding and prompt. With no value, it goes back to its default."""
    own = preferences.of(ctx.actor, "setting")
    if not ctx.args:
        lines = [
            f"  {name}: {own.get(name, each.default)} ({each.takes})" for name, each in _SETTINGS.items()
        ]
        ctx.tell("\n".join(["Your settings ('set brief on' changes one):", *lines]))
        return
    name, value = first_word(re.sub(r"(?i)^screen reader", "screenreader", ctx.args))
    name = _OTHER_NAMES.get(name.lower(), name.lower())
    if (setting := _SETTINGS.get(name)) is None:
        raise Refusal(
            f"There is no setting {quote(name)}. {suggest(name, _SETTINGS) or 'Type set to list them.'}"
        )
    is_plain_prompt = name == "prompt" and bool(value and ctx.world.hooks.vitals)  # so `>` is a choice too
    value = (value if name == "prompt" else value.lower()) or setting.default
    if not (re.fullmatch(setting.pattern, value) or (name == "encoding" and encoding_named(value))):
        raise Refusal(f"The setting {name} takes {setting.takes}.")
    if value == setting.default and not is_plain_prompt:
        preferences.unset(ctx.actor, "setting", name)
    else:
        preferences.set(ctx.actor, "setting", name, value)
    ctx.tell(f"Your {name} {'are' if english.is_plural(name) else 'is'} now: {value}")
