"""PDL: the language for things that change continuously. docs/builders/languages/pdl.md is the manual.

A program, written in a part of JavaScript, declares *quantities*: numbers with bounds. A *sensor* is a
quantity that the world sets, and an *actuator* is one that drives the world. In each *loop*, every *process*
(a function) proposes changes, which are then added up and applied together.

A host compiles a `Script` once, and gives each thing a `Machine`, which it starts, loops and quits with a
Mogemoge `Run`.

    compiling   parser → compiler, which extends Mogemoge's; codegen, static_analysis → script
    checking    mistakes, name_hints
    running     machine → state; operators and library (from JavaScript), quantity_functions (PDL's own)
    inspecting  plot
"""

from scripts.pdl.compiler import compile_script
from scripts.pdl.machine import Machine
from scripts.pdl.script import Script
from scripts.pdl.state import Quantity

__all__ = ["Machine", "Quantity", "Script", "compile_script"]
