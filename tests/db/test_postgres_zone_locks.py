"""Nodes take, lose and wait for their zones on a real PostgreSQL."""

import asyncio
from contextlib import AsyncExitStack, asynccontextmanager

import pytest

from db.node_store import LOBBY, Claim, Holder
from db.postgres_connection import DATABASE_LOCK, connected
from db.postgres_url import parse_url
from db.postgres_zone_locks import _MIGRATING, PostgresZoneLocks, _key
from db.rows import ClockRow
from db.store import DatabaseError, DatabaseLost, DatabaseTooNew
from server.cluster.node.standby import take_zones
from tests.support.databases import psql

PORT, ISLE = Claim(frozenset({"port", LOBBY}), False), Claim(frozenset({"isle"}), False)
WHOLE = Claim(frozenset({"port", "isle", LOBBY}), True)


@asynccontextmanager
async def nodes():
    """Yields a function that makes one more node's locks. All that they take is given up at the end."""
    async with AsyncExitStack() as stack:

        class Locks(PostgresZoneLocks):
            async def take(self, claim):
                if not isinstance(found := await super().take(claim), list):
                    stack.push_async_callback(found.close)
                return found

        def node(url):
            stack.push_async_callback((locks := Locks(parse_url(url))).close)
            return locks

        yield node


async def settled(locks, claim):
    """Its store, or the holders once they have said what they claim."""
    async with asyncio.timeout(30):
        while isinstance(found := await locks.take(claim), list) and not (found and found[0].claim):
            await asyncio.sleep(0.02)
    return found


async def taken(locks, claim):
    async with asyncio.timeout(30):
        while isinstance(found := await locks.take(claim), list):
            await asyncio.sleep(0.02)
    return found


async def test_of_nodes_that_start_together_on_an_empty_database_one_gets_each_zone(postgres_url):
    async with nodes() as node:
        found = await asyncio.gather(*(settled(node(postgres_url), claim) for claim in [PORT, ISLE] * 3))
        for claim, results in ((PORT, found[::2]), (ISLE, found[1::2])):
            assert [each[0].claim for each in results if isinstance(each, list)] == [claim] * 2
        stores = [each for each in found if not isinstance(each, list)]
        assert stores[0].epoch != stores[1].epoch and await stores[0].served_zones() == WHOLE.zones
        assert {holder.claim for holder in await node(postgres_url).take(WHOLE)} == {PORT, ISLE}


@pytest.mark.parametrize("is_migrated", [False, True])
async def test_a_node_waits_for_another_that_is_migrating(postgres_url, is_migrated):
    async with nodes() as node:
        if is_migrated:
            await (await node(postgres_url).take(PORT)).close()
        async with connected(parse_url(postgres_url)) as other:
            await other.execute(f"SELECT pg_advisory_lock({_MIGRATING}), pg_advisory_lock({DATABASE_LOCK})")
            assert await (locks := node(postgres_url)).take(PORT) == []
        assert (await taken(locks, PORT)).epoch


async def test_a_node_that_froze_while_taking_its_locks_can_be_evicted(postgres_url):
    async with nodes() as node, connected(parse_url(postgres_url)) as frozen:
        await node(postgres_url).take(ISLE)
        await frozen.execute("SELECT pg_advisory_lock($1)", _key("port"))
        (holder,) = await (standby := node(postgres_url)).take(PORT)
        assert holder == Holder(frozen.get_server_pid(), None, 0)
        await standby.evict(holder)
        assert (await taken(standby, PORT)).epoch


async def test_a_node_that_is_evicted_inside_a_commit_stores_none_of_it(postgres_url):
    async with nodes() as node, connected(parse_url(postgres_url)) as other:
        store, standby = await node(postgres_url).take(PORT), node(postgres_url)
        await store.beat()
        async with other.transaction():
            await other.execute("LOCK TABLE clocks")
            committing = asyncio.ensure_future(store.commit([ClockRow("late", 1.0)]))
            while not await other.fetchval(
                "SELECT true FROM pg_locks WHERE NOT granted AND relation = 'clocks'::regclass"
            ):
                await asyncio.sleep(0.01)
            (holder,) = await standby.take(PORT)
            assert holder.beats == 1
            await standby.evict(holder)
            successor = await taken(standby, PORT)
        for attempt in (committing, store.commit([ClockRow("later", 2.0)]), store.beat()):
            with pytest.raises(DatabaseLost):
                await attempt
        assert successor.epoch > store.epoch and not (await successor.read()).clocks


async def test_a_standby_with_another_role_is_told_why_it_cannot_evict(postgres_url, guarded_url):
    async with nodes() as node:
        await (await node(guarded_url).take(PORT)).close()
        store, standby = await taken(node(postgres_url), PORT), node(guarded_url)
        (holder,) = await standby.take(PORT)
        with pytest.raises(DatabaseError, match="give all nodes the same role"):
            await standby.evict(holder)
        await store.beat()


async def test_an_old_standby_gives_up_when_the_database_is_migrated(postgres, postgres_url):
    class Health:
        works = True

        def seconds_working_since(self, time):
            return 0

    def migrate():
        psql(postgres, postgres_url, "UPDATE alembic_version SET version_num = '9999'")

    async with nodes() as node, asyncio.timeout(30):
        await node(postgres_url).take(PORT)
        with pytest.raises(DatabaseTooNew, match="format 9999"):
            await take_zones(node(postgres_url), PORT, Health(), migrate, is_first_try=True)
