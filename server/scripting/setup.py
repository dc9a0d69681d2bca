"""Builds the scripting runtime."""

import json
from collections.abc import Callable
from functools import partial
from typing import cast

from db.rows import Saved, TimerRow
from server.accounts.clients import Clients
from server.accounts.roles import Roles
from server.scripting.execution import Execution
from server.scripting.interface.names import new_machine
from server.scripting.interface.objects import DoorObject, EntityObject
from server.scripting.interface.split_objects import SplitDoorObject, SplitEntityObject
from server.scripting.isl.runner import IslRunner
from server.scripting.mogemoge.event_queue import EventQueue
from server.scripting.mogemoge.host import MogemogeHost
from server.scripting.mogemoge.listeners import Listeners
from server.scripting.mogemoge.loader import Loader
from server.scripting.mogemoge.proxies import Proxies, Proxy
from server.scripting.mogemoge.snapshots import restore
from server.scripting.mogemoge.timers import Timers, is_wait
from server.scripting.mogemoge.tokens import Tokens
from server.scripting.mogemoge.vars import Vars
from server.scripting.mogemoge.verbs import Verbs
from server.scripting.mogemoge.vetoes import Vetoes
from server.scripting.mogemoge.waits import Waits
from server.scripting.observer import ScriptObserver
from server.scripting.pdl.runner import PdlRunner
from server.scripting.registry import Registry
from server.scripting.reports import Reports
from server.scripting.runner_states import RunnerStates
from server.scripting.runtime import Runtime
from server.scripting.scheduler import Scheduler
from server.scripting.val.runner import ValRunner
from server.scripting.val.stored_facts import StoredFacts
from server.world.entities import Actor, Entity
from server.world.events import Argument
from server.world.world import World


def create_runtime(
    world: World,
    saved: Saved,
    roles: Roles,
    clients: Clients,
    perform: Callable[[Actor, str], None],
    seed: int | None,
) -> Runtime:
    """Build the runtime, and have it observe the world. No script runs until `load_scripts`."""
    execution, registry, reports = Execution(world, seed), Registry(), Reports(world, roles, clients)
    states = RunnerStates(world, registry, saved.performers)
    scheduler = Scheduler(world, registry, execution, states, reports)

    # The lambdas give the builder's interface, which uses the whole runtime, to the parts that it uses.
    entity, door = (SplitEntityObject, SplitDoorObject) if world.is_split else (EntityObject, DoorObject)
    proxies = Proxies(
        world, execution, lambda owner: entity(runtime, owner), lambda exit: door(runtime, exit)
    )
    tokens = Tokens(world, execution, proxies, saved.tokens)
    timers = Timers(world, execution.meters, saved.timers, lambda owner, row: _ring(runtime, owner, row))
    listeners = Listeners(world.journal, registry)
    loader = Loader(
        world,
        registry,
        execution,
        reports,
        scheduler,
        proxies,
        tokens,
        timers,
        listeners,
        lambda owner: new_machine(runtime, owner),
    )
    events = EventQueue(world, execution, reports, proxies, tokens, listeners, loader)
    execution.host = host = MogemogeHost(world, execution, reports, tokens, loader, events)

    runtime = Runtime(
        world=world,
        started_at=world.clock.now(),
        perform=perform,
        execution=execution,
        registry=registry,
        reports=reports,
        scheduler=scheduler,
        states=states,
        long_searches=set(),
        facts=StoredFacts(world.journal, saved.facts),
        loader=loader,
        listeners=listeners,
        events=events,
        host=host,
        verbs=Verbs(world, execution, reports, proxies, loader),
        vetoes=Vetoes(world, execution, tokens, listeners, events),
        proxies=proxies,
        vars=Vars(world, execution, proxies),
        tokens=tokens,
        timers=timers,
        waits=Waits(world, roles, execution, reports, proxies, timers, loader),
    )
    scheduler.add_language(PdlRunner, partial(PdlRunner, runtime))
    scheduler.add_language(ValRunner, partial(ValRunner, runtime))
    scheduler.add_language(IslRunner, partial(IslRunner, runtime))
    world.hooks.on_name_change += [runtime.facts.follow, tokens.follow, timers.follow, proxies.follow]
    world.hooks.observer = ScriptObserver(runtime)
    return runtime


def _ring(runtime: Runtime, owner: Entity, row: TimerRow) -> None:
    if is_wait(row.name):
        with runtime.execution.within(owner.home):
            runtime.waits.resume(owner, row)
        return
    values = restore(runtime.world, runtime.proxies, json.loads(row.args)) if row.args != "[]" else []
    # An event names entities, so that their own handlers are found. Other values pass through it as they are.
    args = (each.subject if isinstance(each, Proxy) else cast(Argument, each) for each in values)
    runtime.world.raise_event(row.name, owner, *args)
