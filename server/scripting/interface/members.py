"""The builder's interface with all its members. docs/builders/scripting-reference.md lists them."""

from server.scripting.interface import (  # noqa: F401  each enters its members in the table
    changing,
    finding,
    functions,
    programs,
    properties,
    telling,
    tokens_and_timers,
)
from server.scripting.interface.table import FUNCTIONS, INTERFACE, Member

__all__ = ["FUNCTIONS", "INTERFACE", "Member"]
