"""The services that running scripts use, in one record. setup.py builds it."""

from collections.abc import Callable
from dataclasses import dataclass

from scripts.mogemoge import Run
from server.scripting.execution import Execution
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
from server.scripting.mogemoge.waits import Waits
from server.scripting.registry import Registry
from server.scripting.reports import Reports
from server.scripting.runner_states import RunnerStates
from server.scripting.scheduler import Scheduler
from server.scripting.val.stored_facts import StoredFacts
from server.world.entities import Actor
from server.world.world import World


@dataclass(frozen=True, slots=True)
class Runtime:
    world: World
    started_at: float
    perform: Callable[[Actor, str], None]  # does a command line for an actor, or raises Refusal
    execution: Execution
    registry: Registry
    reports: Reports

    # ISL, VAL and PDL
    scheduler: Scheduler
    states: RunnerStates
    facts: StoredFacts
    long_searches: set[object]  # of VAL, outside homes: those that have outlasted one slice

    # Mogemoge
    loader: Loader
    listeners: Listeners
    events: EventQueue
    host: MogemogeHost
    verbs: Verbs
    vetoes: Vetoes
    proxies: Proxies
    vars: Vars
    tokens: Tokens
    timers: Timers
    waits: Waits

    @property
    def run(self) -> Run:
        return self.execution.run
