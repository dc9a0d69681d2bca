"""Helpers for running Mogemoge in tests, without a server."""

from collections.abc import Iterable

from scripts.budget import Budget
from scripts.errors import ScriptError, Source
from scripts.mogemoge import (
    MISSING,
    HostObject,
    Machine,
    Missing,
    Run,
    StandaloneHost,
    Value,
    compile_line,
    compile_script,
    run_alone,
    show,
)
from scripts.undo import UndoLog


class RecordingHost(StandaloneHost):
    """A host that loads a script, and keeps the lines that it prints."""

    def __init__(self, script: str = "", steps: int = 10**7) -> None:
        self.printed: list[str] = []
        super().__init__(self.printed.append, Budget(steps), UndoLog())
        self.load(script, self.instance)

    def load(self, script: str, instance: Machine) -> Machine:
        instance.load(self.run, compile_script(Source("test.moge", script)))
        return instance

    def do(self, line: str, instance: Machine | None = None) -> str:
        value = (instance or self.instance).execute(self.run, compile_line(Source("line", line)))
        return show(self.run, value)


class Thing(HostObject):
    def __init__(self, name: str, **variables: Value) -> None:
        self.name = name
        self.variables = variables

    def has(self, name: str) -> bool:
        return name in self.variables

    def get(self, run: Run, name: str) -> Value | Missing:
        return self.name if name == "name" else self.variables.get(name, MISSING)

    def set(self, run: Run, name: str, value: Value) -> None:
        if name == "name":
            raise ScriptError("a name is for life")
        self.variables[name] = value

    def names(self) -> Iterable[str]:
        return ["name", *self.variables]

    def text(self) -> str:
        return self.name


def failure(program: str, steps: int = 10**6) -> ScriptError:
    try:
        run_alone(Source("test.moge", program), lambda line: None, Budget(steps))
    except ScriptError as error:
        assert error.place is not None
        return error
    raise AssertionError("the program did not fail")
