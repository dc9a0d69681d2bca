"""Tells a database's URL from the name of a file, and keeps the passwords in URLs out of messages."""

import os
import re

# Also the usual slips, since a URL that is taken for a file's name would be shown with its password.
_URL = re.compile(
    r"(?i)\s*([a-z][\w+.:-]+://|postgres[\w+]*(:/|//)|\w+:[^/\\].*@|(host|dbname|user|password)=)"
)
_BEFORE_HOST = re.compile(r"(\w:/+[^\s:/]*):\S*@")
_IN_QUERY = re.compile(r"([?&]\w*password=)[^&\s'\"]*")


def is_url(location: str) -> bool:
    return bool(_URL.match(location)) and not os.path.lexists(location)


def hide_passwords(message: str) -> str:
    """For a message that quotes what the user typed, such as a URL in the wrong place."""
    return _BEFORE_HOST.sub(r"\1:***@", _IN_QUERY.sub(r"\1***", message))
