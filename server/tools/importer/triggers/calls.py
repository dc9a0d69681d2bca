"""Writes the pieces that every command needs: a call that cannot fail, and a loop over its targets."""

from collections.abc import Callable

from server.tools.importer.records import Entry
from server.tools.importer.triggers.expressions import text_value
from server.tools.importer.triggers.fields import KIND_NAMES, target_for
from server.tools.importer.triggers.scope import Scope, indented
from server.tools.importer.triggers.values import Value, bound, safe


def not_imported(kind: type[Entry], vnum: Value, instead: str) -> list[str]:
    return [f"# The {KIND_NAMES[kind]} {vnum.constant} was not imported, so {instead}."]


def method_call(scope: Scope, subject: Value, call: str, *tests: str) -> list[str]:
    is_bare = subject.code == "self" and call.startswith(("say(", "emote(", "do("))
    line = f"{call};" if is_bare else f"{bound(subject.code)}.{call};"
    is_lenient = call.startswith("tell(") and scope.is_player(subject)  # who may be logged out
    return scope.guarded((*(scope.to_read if is_lenient else scope.to_use)(subject), *tests), line)


def for_target(
    scope: Scope, word: str, act: Callable[[Value], list[str]], is_local: bool = False
) -> list[str]:
    """Acts on what a word names. `all` is everyone here but the owner."""
    if word.lower() == "all":
        people = scope.member(scope.here, f"people({'self' * (scope.setting.kind == 'mobile')})", "person")
        body = act(Value("each", "person"))
        loop = f"for (each in {people.code}) {{", *indented(body), "}"
        return scope.guarded(people.needs, *loop) if body else []
    value = text_value(scope, word)
    if value.type == "nil":
        return [f"# Nothing sets {word} here, so a line that needed it is left out."]
    target = target_for(scope, value, is_local)
    if target.field == "random":
        body = act(Value("each", "person", may_be_nil=True, is_found=True))
        return [f"for (each in [{safe(target)}]) {{", *indented(body), "}"]
    return act(target)
