"""VAL: the language for NPCs that plan how to reach their goals.

docs/builders/languages/val.md is the manual.

A script describes *agents*. Each has *abilities*, whose preconditions and effects are written as in Prolog. A
*step* is one use of an ability, a *situation* is the facts as some steps would leave them, and a *plan* is a
list of steps that makes a goal true.

A host compiles a `Script` once, describes its world as `Facts`, and advances a `Machine` a slice at a time
until it has a plan. The planner has one method for simple tasks, and one for any task.

    compiling      parser (with flat_text) → compiler → script, statements
    checking       mistakes, with prolog_predicates
    proving        prover, with terms, unification and library, against facts
    planning       machine → planner, over steps, with preconditions as join_order puts them
      simple tasks grounding (of flat_abilities and proved_abilities) → relevance → strips_task,
                   then shortest_search or greedy_search, guided by heuristics
      any task     reachability (on relaxed_rules) → route_search (on movement_map) → state_search
    explaining     reasons for a goal, and explain for a step
"""

from scripts.val.clauses import Clauses
from scripts.val.compiler import compile_clauses, compile_script, parse_goal
from scripts.val.explain import Blocked, blocked_abilities, check_step
from scripts.val.facts import Facts, FileFacts
from scripts.val.machine import Machine
from scripts.val.mistakes import check_goal, lacking_predicates, wrong_stores
from scripts.val.planner import NoPlan, Plan
from scripts.val.script import Agent, Script
from scripts.val.statements import Goal
from scripts.val.steps import Step, holds, initial_situation

__all__ = [
    "Agent",
    "Blocked",
    "Clauses",
    "Facts",
    "FileFacts",
    "Goal",
    "Machine",
    "NoPlan",
    "Plan",
    "Script",
    "Step",
    "blocked_abilities",
    "check_goal",
    "check_step",
    "compile_clauses",
    "compile_script",
    "holds",
    "initial_situation",
    "lacking_predicates",
    "parse_goal",
    "wrong_stores",
]
