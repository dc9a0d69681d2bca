"""Shows handlers, values and tokens to builders, briefly."""

from scripts.errors import ScriptError
from scripts.mogemoge import Handler, Map, Token, Value, show_quoted
from server.scripting.execution import Execution

MOST_LISTED = 200  # lines of one kind that a builder is shown
_PREVIEW = 100  # characters


def heading(handler: Handler) -> str:
    """Name a handler for a builder, by its place and its first line."""
    place = handler.place
    first_line = place.source.text[place.offset :].partition("\n")[0].partition("{")[0].strip()
    return f"{place.source.name}:{place.line}: {first_line[:_PREVIEW]}"


def preview(execution: Execution, value: Value) -> str:
    """Show the start of a value, at a cost that does not depend on its size."""
    try:
        with execution.own_budget(_PREVIEW * 3):
            text = show_quoted(execution.run, value[:_PREVIEW] if isinstance(value, str) else value)
    except ScriptError:
        return "{a large map}" if isinstance(value, Map) else "[a long list]"
    return text if len(text) <= _PREVIEW else f"{text[:_PREVIEW]}..."


def preview_token(execution: Execution, token: Token) -> str:
    args = ", ".join(preview(execution, arg) for arg in token.args)
    return f"{preview(execution, token.owner)}.{token.name}({args})"
