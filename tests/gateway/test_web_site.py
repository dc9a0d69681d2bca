"""The web port, as HTTP and WebSocket clients meet it. The server is in this process, on a virtual clock."""

import asyncio
import json
import socket
from contextlib import asynccontextmanager

import aiohttp
import pytest
from prometheus_client.parser import text_string_to_metric_families

from server.gateway.proxies import visitor_address
from server.gateway.settings import WebSettings
from server.gateway.web.listener import serve_web
from tests.support.live import PASSWORD, PATIENCE

TOKEN = "a-token-for-prometheus"


@asynccontextmanager
async def site(network, **settings):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        serving = asyncio.create_task(
            serve_web(listener, network.router, network.harness.limits, WebSettings(**settings), None)
        )
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        async with asyncio.timeout(PATIENCE), aiohttp.ClientSession(url) as http:
            http.url = url
            yield http
        serving.cancel()
        await asyncio.wait([serving])


class Tab:
    def __init__(self, network, socket):
        self.network, self.socket, self.text, self.gmcp = network, socket, "", {}

    @classmethod
    async def open(cls, network, http, ticket=None, **headers):
        protocols = ["interspace", *([f"ticket.{ticket}"] if ticket else [])]
        return cls(network, await http.ws_connect("/play", protocols=protocols, headers=headers))

    async def expect(self, text):
        while text not in self.text:
            try:
                frame = await self.socket.receive(0.02)
            except TimeoutError:
                await self.network.settle(0.1)
                continue
            assert frame.type is aiohttp.WSMsgType.TEXT, self.text
            page = frame.json()
            self.text += "".join(f"{line}\n" for line, _ in page.get("lines", [])) + page.get("prompt", "")
            for message in page.get("gmcp", []):
                name, _, body = message.partition(" ")
                self.gmcp[name] = json.loads(body or "null")
        before, _, self.text = self.text.partition(text)
        return before

    async def ask(self, line, answer):
        await self.socket.send_str(line)
        return await self.expect(answer)

    async def create(self, name="Ann"):
        await self.ask(f"create {name} {PASSWORD}", "Exits:")
        return self.gmcp["Interspace.Ticket"]

    async def end(self):
        async for _ in self.socket:
            pass
        return self.socket.close_code


async def test_the_page_is_served_with_its_policy_and_nothing_else_is(network):
    network.harness.edit({"world.toml": 'name = "<b>Manor</b>"\nstart = "manor/yard"'})
    async with site(network) as http:
        page = await http.get("/")
        assert "<title>&lt;b&gt;Manor&lt;/b&gt;</title>" in await page.text()
        assert "default-src 'none'" in page.headers["Content-Security-Policy"]
        assert (await http.get("/", headers={"If-None-Match": page.headers["ETag"]})).status == 304
        assert (await http.get("/client.js")).content_type == "text/javascript"
        for path in ("/metrics", "/site.py", "/%2e%2e/site.py", "/static/"):
            assert (await http.get(path)).status == 404
        assert (await http.post("/")).status == 405 and (await http.get("/play")).status == 400


@pytest.mark.logs_errors
async def test_health_and_metrics(network):
    async with site(network, metrics_token=TOKEN) as http:
        ann = await network.login()
        assert await (await http.get("/healthz")).text() == "ok\n"
        for headers in ({}, {"Authorization": "Bearer é"}):
            assert (await http.get("/metrics", headers=headers)).status == 401
        network.failing = True
        await ann.type("north")
        assert (await http.get("/healthz")).status == 503
        report = await (await http.get("/metrics", headers={"Authorization": f"Bearer {TOKEN}"})).text()
    figures = {
        each.name: each.value for family in text_string_to_metric_families(report) for each in family.samples
    }
    expected = {"players": 1, "connections": 1, "paused": 1, "lines_total": 2, "logins_total": 1}
    assert 'interspace_refusals_total{reason="guesses"} 0.0' in report
    assert {name: figures[f"interspace_{name}"] for name in expected} == expected
    assert figures["interspace_failed_commits_total"] >= 1 <= figures["interspace_commit_seconds_count"]


@pytest.mark.parametrize(
    ("origin", "host", "settings", "allowed"),
    [
        ("http://127.0.0.1:4001", "127.0.0.1:4001", {}, True),
        ("http://localhost:4001", "localhost:4001", {}, True),
        ("http://[::1]:4001", "[::1]:4001", {}, True),
        ("http://127.0.0.1:8080", "127.0.0.1:4001", {}, False),
        ("null", "127.0.0.1:4001", {}, False),
        ("https://other.example", "mud.example", {"proxies": ["127.0.0.1"]}, False),
        ("https://mud.example", "mud.example", {}, False),
        ("https://mud.example", "mud.example", {"proxies": ["127.0.0.1"]}, True),
        ("https://mud.example", "127.0.0.1:4001", {"origins": ["https://MUD.example/"]}, True),
    ],
)
async def test_only_our_own_pages_may_connect(network, origin, host, settings, allowed):
    async with site(network, **settings) as http:
        if allowed:
            await (await Tab.open(network, http, Origin=origin, Host=host)).expect("Name: ")
        else:
            with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
                await Tab.open(network, http, Origin=origin, Host=host)


@pytest.mark.parametrize(
    ("peer", "forwarded", "address"),
    [
        ("192.0.2.1", ["198.51.100.7"], "192.0.2.1"),
        ("10.0.0.1", [], "10.0.0.1"),
        ("10.0.0.1", ["198.51.100.7:4711, 10.0.0.2:80"], "198.51.100.7"),
        ("10.0.0.1", ["[2001:db8::1]:4711"], "2001:db8::1"),
        ("10.0.0.1", ["[2001:db8::1]"], "2001:db8::1"),
        ("10.0.0.1", ["2001:db8::1:4711"], "2001:db8::1:4711"),
        ("10.0.0.1", ["203.0.113.9, 198.51.100.7"], "198.51.100.7"),
        ("::ffff:10.0.0.1", ["203.0.113.9", "2001:DB8::1, 10.0.0.2"], "2001:db8::1"),
        ("10.0.0.1", ["198.51.100.7, nonsense"], "10.0.0.1"),
    ],
)
def test_only_a_named_proxy_is_believed(peer, forwarded, address):
    assert visitor_address(peer, forwarded, WebSettings(proxies=["10.0.0.0/8"]).proxy_networks()) == address


async def test_behind_a_proxy_each_visitor_has_their_own_limits_shared_with_telnet(network):
    for _ in range(30):
        await network.connect("198.51.100.7")
    async with site(network, proxies=["127.0.0.1"]) as http:
        refused = await Tab.open(network, http, **{"X-Forwarded-For": "198.51.100.7"})
        await refused.expect("too many connections")
        assert await refused.end() == 1000
        for number in range(65):
            await (await Tab.open(network, http, **{"X-Forwarded-For": f"203.0.113.{number}"})).expect(
                "Name: "
            )


async def test_the_limits_on_lines_and_on_logging_in(network):
    async with site(network) as http:
        ann, idler = await Tab.open(network, http), await Tab.open(network, http)
        await ann.create()
        assert "xx" not in await ann.ask("say " + "x" * 2**20, "too long")
        await ann.ask("say \x1b[31m<b>\u202e", 'You say, "<b>"')
        started = network.harness.clock.now()
        said = await ann.ask("\n".join(f"say {number}" for number in range(130)), '"129"')
        assert [line.split('"')[1] for line in said.splitlines() if '"' in line] == [*map(str, range(129))]
        assert network.harness.clock.now() - started >= 1.5
        await network.settle(300)
        await idler.expect("too long to log in")


async def test_a_tab_hears_from_the_server_while_nothing_can_be_saved(network, monkeypatch):
    monkeypatch.setattr("server.gateway.web.connection._SECONDS_BETWEEN_UNASKED_PINGS", 0.01)
    async with site(network) as http:
        ann = await Tab.open(network, http)
        await ann.create()
        await network.settle(1)
        network.commits_allowed.clear()
        await ann.socket.send_str("north")
        await ann.socket.send_bytes(b"Core.Ping")
        while await ann.socket.receive_json() != {"gmcp": ["Core.Ping"]}:
            pass
        await ann.socket.send_str("look\n" * 400)  # so many that the server stops reading
        assert await ann.socket.receive_json() == {"gmcp": ["Core.Ping"]}
        network.commits_allowed.set()


async def test_a_tab_gets_no_padding_and_stays_in_utf8(network):
    async with site(network) as http:
        ann = await Tab.open(network, http)
        await ann.create()
        await ann.ask("set encoding gbk", "is now: gbk")
        assert (await ann.ask("say é" + " \u3000\u200b" * 40 + "x", 'x"')).endswith('You say, "é ')


async def test_a_socket_that_never_asks_is_closed(network, monkeypatch):
    monkeypatch.setattr("server.gateway.web.site.IDLE_SECONDS", 0.05)
    async with site(network) as http:
        reader, writer = await asyncio.open_connection("127.0.0.1", int(http.url.rpartition(":")[2]))
        assert await asyncio.wait_for(reader.read(), 5) == b""
        writer.close()


async def test_a_tab_that_stops_reading_is_dropped(network):
    async with site(network) as http:
        stuck = await Tab.open(network, http)
        await stuck.create("Stuck")
        world = network.harness.world
        while "stuck" in world.online:
            world.tell(world.players["stuck"], "x" * 100_000)
            await network.settle()
    assert +network.admission.refusals.counts == {"backlog": 1}


@pytest.mark.parametrize("end", ["quit", "password", "telnet", "time", "forgery"])
async def test_a_ticket_lets_a_tab_back_in_until_it_ends(network, end):
    async with site(network) as http:
        first = await Tab.open(network, http)
        ticket = await first.create()
        assert ticket.partition(".")[2] not in repr(network.harness.changes)
        second = await Tab.open(network, http, ticket)
        assert "Name: " not in await second.expect("About Yard") and await first.end() == 1000
        if end == "quit":
            await second.ask("quit", "Goodbye")
        elif end == "password":
            await second.ask(f"password {PASSWORD} another-password", "has been changed")
            assert second.gmcp["Interspace.Ticket"] != ticket
        await second.socket.close()
        if end == "telnet":
            await network.login("connect")
        await network.settle(8 * 86_400 if end == "time" else 0)
        third = await Tab.open(network, http, ticket + "0" * (end == "forgery"))
        assert "Yard" not in await third.expect("Name: ")
