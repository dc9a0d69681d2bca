"""Builds the scripting runtime, and loads the world's scripts into it."""

from collections.abc import Callable, Iterable
from functools import partial

from db.rows import Saved
from server.accounts.clients import Clients
from server.accounts.roles import Roles
from server.scripting import limits
from server.scripting.execution import Execution
from server.scripting.interface.names import new_machine
from server.scripting.interface.objects import DoorObject, EntityObject
from server.scripting.isl.runner import IslRunner
from server.scripting.mogemoge.event_queue import EventQueue
from server.scripting.mogemoge.host import MogemogeHost
from server.scripting.mogemoge.listeners import Listeners
from server.scripting.mogemoge.loader import Loader
from server.scripting.mogemoge.proxies import Proxies
from server.scripting.mogemoge.timers import Timers
from server.scripting.mogemoge.tokens import Tokens
from server.scripting.mogemoge.vars import Vars
from server.scripting.mogemoge.verbs import Verbs
from server.scripting.mogemoge.vetoes import Vetoes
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
from server.world.transaction import transact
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
    proxies = Proxies(
        world, execution, lambda owner: EntityObject(runtime, owner), lambda exit: DoorObject(runtime, exit)
    )
    tokens, timers = Tokens(world, execution, proxies, saved.tokens), Timers(world, saved.timers)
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
    )
    scheduler.add_language(PdlRunner, partial(PdlRunner, runtime))
    scheduler.add_language(ValRunner, partial(ValRunner, runtime, set()))
    scheduler.add_language(IslRunner, partial(IslRunner, runtime))
    world.hooks.on_name_change += [runtime.facts.follow, tokens.follow, timers.follow, proxies.follow]
    world.hooks.observer = ScriptObserver(runtime)
    return runtime


def load_scripts(runtime: Runtime) -> None:
    """Load every script at the start, and run the handlers that their top levels set off."""
    world = runtime.world
    runtime.loader.update([*world.zones.values(), *world.rooms.values()], "all")
    with runtime.execution.own_budget(limits.STARTUP_STEPS):
        transact(world, "a script", reload_scripts, runtime, [])


def reload_scripts(runtime: Runtime, changed: Iterable[Entity]) -> None:
    """In an edit's transaction, load the scripts that are new, and leave the others as they are."""
    runtime.verbs.update()
    runtime.scheduler.update_all()
    runtime.loader.update(changed)
