"""Sets up the log. Every entry starts a line with its time, and no text in an entry can fake that."""

import logging
import re
import textwrap
import time

_UNSAFE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


class Formatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%dT%H:%M:%SZ")
        self.converter = time.gmtime

    def formatMessage(self, record: logging.LogRecord) -> str:
        return super().formatMessage(record).replace("\n", "\\n")

    def format(self, record: logging.LogRecord) -> str:
        entry = _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], super().format(record))
        line, newline, traceback = entry.partition("\n")
        return line + newline + textwrap.indent(traceback, "  | ", lambda _: True)


def start_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(Formatter())
    logging.basicConfig(handlers=[handler])
    logging.getLogger("server").setLevel(logging.INFO)
