import pytest

from db.location import is_url
from db.postgres_url import parse_url
from db.store import DatabaseError


@pytest.mark.parametrize(
    ("url", "hosts", "ports", "options"),
    [
        ("postgresql://", [], [], {}),
        ("postgres:///game?host=/a+b/c%20d&port=6", ["/a+b/c d"], [6], {"dbname": "game"}),
        ("postgresql://%2Frun%2Fpg/game", ["/run/pg"], [], {"dbname": "game"}),
        ("postgresql://ann:@/?host=/run", ["/run"], [], {"user": "ann"}),
        ("postgresql://a%40b:p#?:%2F+@[::1]:7", ["::1"], [7], {"user": "a@b", "password": "p#?:/+"}),
        ("postgresql://one:1,two", ["one", "two"], [1, 5432], {}),
        ("postgresql://one/x?host=two&dbname=y&user=a@b", ["two"], [], {"dbname": "y", "user": "a@b"}),
        ("postgresql://one?ssl=true&keepalives=1&connect_timeout=3", ["one"], [], {"sslmode": "require"}),
    ],
)
def test_libpqs_forms(url, hosts, ports, options):
    parsed = parse_url(url)
    assert (parsed.hosts, parsed.ports, parsed.options) == (hosts, ports, options)


def test_a_url_is_shown_without_its_passwords():
    url = parse_url("postgresql://ann:sesame@db:5/game?password=sesame&sslpassword=sesame&host=/run")
    assert str(url) == "postgresql://ann@db:5/game?host=/run" and "sesame" not in repr(url)


@pytest.mark.parametrize(
    ("url", "why"),
    [
        ("mysql://ann:sesame@db/game", "should look like"),
        ("postgresql+asyncpg://ann:sesame@db/game", "should look like"),
        ("postgresql:/ann:sesame@db/game", "should look like"),
        ("ann:sesame@db/game", "should look like"),
        ("host=db password=sesame", "should look like"),
        ("postgresql://ann:open@sesame@db/game", "%40"),
        ("postgresql://ann:12/sesame@db/game", "%2F"),
        ("postgresql://ann:sesame%@db/game", "%25"),
        ("postgresql://ann:sesame%ff@db/game", "UTF-8"),
        ("postgresql://db?password=open&sesame", "%26"),
        ("postgresql://ann:sesame/game", "a port is a number"),
        ("postgresql://db:65536", "a port is a number"),
        ("postgresql://[::1/game", "brackets"),
        ("postgresql://db?sslmod=require", "'sslmod' is unknown"),
        ("postgresql://db?connect_timeout=soon", "whole number"),
        ("postgresql://db?channel_binding=require", "not supported"),
    ],
)
def test_a_wrong_url_is_explained_and_not_quoted(url, why):
    assert is_url(url)
    with pytest.raises(DatabaseError, match=why) as caught:
        parse_url(url)
    assert "sesame" not in str(caught.value)


@pytest.mark.parametrize("name", ["postgres.db", "postgres/game.db", "C:\\ann@home\\a.db", "12:30.db", "a@b"])
def test_a_files_name_is_no_url(name):
    assert not is_url(name)
