"""Reads a PostgreSQL URL as libpq does. No error quotes any part of a URL that could be a password.

asyncpg's own reading differs: it takes `+` for a space and `#` for an end, lets the host win over `?host=`,
and sends options such as `connect_timeout` to the server, which refuses them.
"""

import re
from dataclasses import dataclass, field
from urllib.parse import unquote

from db.store import DatabaseError

_URL = re.compile(
    r"postgres(?:ql)?://(?:(?P<user>[^:@/?]*)(?::(?P<password>[^@/]*))?@)?"
    r"(?P<hosts>[^/?@]*)(?:/(?P<dbname>[^?@]*))?(?:\?(?P<query>.*))?"
)
_HOST = re.compile(r"(?:\[([^\]]+)\]|([^:\[\]]*))(?::(.*))?")
_FORM = "it should look like postgresql://USER:PASSWORD@HOST:PORT/NAME"
_ESCAPES = "in a password, write @ as %40, / as %2F, & as %26 and % as %25"

_USED = {
    *("host", "hostaddr", "port", "dbname", "user", "password", "passfile", "service", "connect_timeout"),
    *("application_name", "options", "target_session_attrs", "krbsrvname", "gsslib"),
    *("sslmode", "sslcert", "sslkey", "sslrootcert", "sslcrl", "sslpassword", "sslnegotiation"),
    *("ssl_min_protocol_version", "ssl_max_protocol_version"),
}
# asyncpg has none of these. They are passed over, unless the URL requires one.
_IGNORED = {
    *("keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count", "tcp_user_timeout"),
    *("client_encoding", "fallback_application_name", "load_balance_hosts", "sslcompression", "sslsni"),
    *("channel_binding", "gssencmode"),
}
_DEFAULT_PORT = "5432"
_CONNECT_SECONDS = "10"


@dataclass(frozen=True)
class PostgresUrl:
    name: str  # the URL without its password, for messages
    hosts: list[str]
    ports: list[int]
    connect_seconds: int  # 0 for no limit
    options: dict[str, str] = field(repr=False)  # the rest, under libpq's names

    def __str__(self) -> str:
        return self.name


def parse_url(text: str) -> PostgresUrl:
    if not text.startswith(("postgresql://", "postgres://")):
        raise _wrong(f"{_FORM}; for SQLite, give only the file's name")
    url = _URL.fullmatch(text)
    if not url:
        raise _wrong(f"{_FORM}; {_ESCAPES}")
    options = {key: _decoded(url[key]) for key in ("user", "password", "dbname") if url[key]}
    query = _read_query(url["query"] or "")
    options |= _read_hosts(url["hosts"]) | query
    hosts, ports = options.pop("host", ""), options.pop("port", "")
    hosts = options.pop("hostaddr", "") or hosts
    seconds = options.pop("connect_timeout", _CONNECT_SECONDS)
    if not re.fullmatch("[0-9]{1,9}", seconds):
        raise _wrong("connect_timeout must be a whole number of seconds")
    shown = "&".join(f"{key}={query[key]}" for key in ("host", "port", "dbname", "service") if key in query)
    user = f"{url['user']}@" if url["user"] else ""
    return PostgresUrl(
        name=f"postgresql://{user}{url['hosts']}/{url['dbname'] or ''}{shown and '?'}{shown}",
        hosts=[host or "localhost" for host in hosts.split(",")] if hosts else [],
        ports=[_port(port or _DEFAULT_PORT) for port in ports.split(",")] if ports.strip(",") else [],
        connect_seconds=int(seconds),
        options=options,
    )


def _read_hosts(text: str) -> dict[str, str]:
    hosts, ports = [], []
    for each in text.split(","):
        if not (host := _HOST.fullmatch(each)):
            raise _wrong(f"{_FORM}, with an IPv6 address in [brackets]")
        hosts.append(_decoded(host[1] or host[2]))
        ports.append(host[3] or "")
    return {"host": ",".join(hosts), "port": ",".join(ports)}


def _read_query(text: str) -> dict[str, str]:
    options = {}
    for pair in filter(None, text.split("&")):
        key, equals, value = map(_decoded, ("sslmode=require" if pair == "ssl=true" else pair).partition("="))
        if not equals or key not in _USED | _IGNORED:
            if "@" in text or "password" in text.lower():  # so this may be a piece of a password
                raise _wrong(f"it has an option that is unknown or has no value; {_ESCAPES}")
            raise _wrong(f"the option {key!r} is unknown or has no value")
        if key in _USED:
            options[key] = value
        elif value == "require":
            raise _wrong(f"{key}=require is not supported; use sslmode=verify-full")
    return options


def _port(text: str) -> int:
    if not (re.fullmatch("[0-9]{1,5}", text) and 0 < int(text) <= 65535):
        raise _wrong(f"a port is a number from 1 to 65535; {_FORM}")
    return int(text)


def _decoded(text: str) -> str:
    try:
        if not re.search("%(?![0-9a-fA-F]{2})|%00|[\ud800-\udfff]", text):
            return unquote(text, errors="strict")
    except UnicodeDecodeError:
        pass
    raise _wrong(f"it is not UTF-8, or has a % that starts no character; {_ESCAPES}")


def _wrong(why: str) -> DatabaseError:
    return DatabaseError(f"the database's URL is wrong: {why}")
