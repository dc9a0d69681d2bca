"""Translates damage and spells."""

import re

from server.tools.importer.triggers.calls import for_target, method_call
from server.tools.importer.triggers.expressions import text_value
from server.tools.importer.triggers.parser import Untranslatable, split_word
from server.tools.importer.triggers.scope import Scope
from server.tools.importer.triggers.values import PRODUCT, Value, as_number, bound

# The least and the most that a spell takes from its victim. One that heals takes less than nothing.
_SPELLS = {"magic missile": (2, 9), "chill touch": (2, 9), "burning hands": (6, 27), "acid blast": (20, 80)}
_SPELLS |= {"shocking grasp": (10, 45), "lightning bolt": (14, 63), "call lightning": (14, 63)}
_SPELLS |= {"color spray": (18, 81), "colour spray": (18, 81), "fireball": (22, 99), "harm": (16, 72)}
_SPELLS |= {"energy drain": (1, 10), "dispel evil": (12, 54), "dispel good": (12, 54), "flamestrike": (6, 48)}
_SPELLS |= {"cause light": (1, 8), "cause serious": (2, 16), "cause critical": (3, 24), "earthquake": (2, 16)}
_SPELLS |= {"cure light": (-9, -2), "cure serious": (-16, -2), "cure critic": (-27, -6), "heal": (-124, -103)}
_SPELLS |= {"cure critical": _SPELLS["cure critic"]}


def _harm(scope: Scope, target: Value, amount: str, is_gain: bool | None, by: str = "") -> list[str]:
    """Changes someone's health by an amount, of which `is_gain` is None if it may have either sign."""
    if target.type in ("item", "room"):
        return []
    health = f"{bound(target.code)}.health"
    tests = () if scope.is_player(target) else (health,)
    if is_gain is False:
        return method_call(scope, target, f"hurt({amount}{by})", *tests)
    change = f"{health} = {health} {'+' if is_gain else '-'} {bound(amount, PRODUCT)};"
    return scope.guarded((*scope.to_use(target), *tests), change)


def damage(scope: Scope, rest: str) -> list[str]:
    word, rest = split_word(rest)
    amount = as_number(value := text_value(scope, split_word(rest)[0]))
    is_gain = amount.startswith("-") if value.constant is not None or amount.startswith("random(") else None
    amount = amount[1:] if is_gain else amount
    return for_target(scope, word, lambda target: _harm(scope, target, amount, is_gain))


def wound(scope: Scope, rest: str) -> list[str]:
    """Translates ROM's `mob damage`, which kills only if it is told to."""
    word, least, most, *kill = [*rest.split(), "", "", ""]
    low, high = sorted(int(each) if re.fullmatch("[0-9]{1,9}", each) else 0 for each in (least, most))

    def harm(target: Value) -> list[str]:
        roll = f"random({low}, {high})"
        return _harm(
            scope,
            target,
            roll if any(kill) else f"min({roll}, max({bound(target.code)}.health - 1, 0))",
            False,
        )

    return for_target(scope, word, harm)


def cast_spell(scope: Scope, caster: Value, rest: str) -> list[str]:
    found = re.fullmatch(r"""\s*(?:['"]([^'"]*)['"]?|(\S+))\s*(.*)""", rest)
    name = (found[1] or found[2] or "").lower() if found else ""
    if not (found and name and (spell := next((each for each in _SPELLS if each.startswith(name)), None))):
        raise Untranslatable(f"the spell '{name}'")
    low, high = _SPELLS[spell]
    amount = f"random({low}, {high})" if low > 0 else f"random({-high}, {-low})"

    def strike(target: Value) -> list[str]:
        if low < 0:
            return _harm(scope, target, amount, True) + method_call(scope, target, 'tell("You feel better.")')
        told = method_call(scope, target, f'tell("You are struck by {spell}!")')
        return told + _harm(scope, target, amount, False, f", {caster.code}" * (caster.type == "person"))

    if word := split_word(found[3])[0]:
        return for_target(scope, word, strike)
    return strike(caster) if low < 0 else for_target(scope, "%self.fighting%", strike)
