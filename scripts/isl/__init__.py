"""ISL: the language for behaviour that takes time. docs/builders/languages/isl.md is the manual.

A script names *intervals*, such as "sing" or "door open", and constrains which of them happen before, during
or never during others. Each interval is past, now or future. A *sensor* is an interval that only reports on
the world. A *wish* is a request to start, stop or forget an interval. In each *cycle*, the machine reads the
states and grants the wishes that the constraints allow.

A host compiles a `Script` once, and gives each thing that runs it a `Machine`, with a Mogemoge `Instance` for
the embedded code.

    compiling    parser → compiler, which uses codegen for functions and conditions → script
    constraints  interval_algebra → path_consistency → constraint_network, over past_now_future
    running      machine → cycle_runner → decision, with endpoints → state
    checking     mistakes, with durations
    inspecting   explain, timeline
"""

from scripts.isl.compiler import compile_script
from scripts.isl.limits import CYCLE_SECONDS
from scripts.isl.machine import Cycle, Machine
from scripts.isl.mistakes import mistakes_in
from scripts.isl.past_now_future import FUTURE_VALUE, NOW_VALUE, PAST_VALUE, STATE_HINTS
from scripts.isl.script import Script
from scripts.isl.timeline import draw_timeline

__all__ = [
    "CYCLE_SECONDS",
    "FUTURE_VALUE",
    "NOW_VALUE",
    "PAST_VALUE",
    "STATE_HINTS",
    "Cycle",
    "Machine",
    "Script",
    "compile_script",
    "draw_timeline",
    "mistakes_in",
]
