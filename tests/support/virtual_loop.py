"""An event loop whose clock jumps to the next timer, and which runs threads' work on the spot."""

import asyncio
import selectors
from collections import deque
from contextvars import ContextVar, copy_context

_PROCESS = ContextVar("process")


class Process:
    """All the tasks and timers that come of what is run in `context`. They can be frozen together."""

    def __init__(self):
        self.context = copy_context()
        self.context.run(_PROCESS.set, self)
        self.is_frozen, self.due = False, []

    def freeze(self, is_frozen=True):
        self.is_frozen = is_frozen
        if not is_frozen:
            asyncio.get_running_loop()._ready.extend(self.due)
            self.due.clear()


class _ReadyQueue(deque):
    def append(self, handle):
        process = handle._context.get(_PROCESS)
        (process.due if process and process.is_frozen else super()).append(handle)


class _Selector(selectors.SelectSelector):
    time = 0.0

    def select(self, timeout=None):
        assert timeout is not None, "everything is waiting, and no timer is set"
        self.time += max(timeout, 1e-5)  # a turn takes time, so that work which never rests still ends
        return []


class VirtualLoop(asyncio.SelectorEventLoop):
    def __init__(self):
        self._virtual = _Selector()
        super().__init__(self._virtual)
        self._ready = _ReadyQueue()

    def time(self):
        self._virtual.time += 1e-7
        return self._virtual.time

    def run_in_executor(self, executor, function, *args):
        future = self.create_future()
        try:
            result = function(*args)
        except Exception as error:
            self.call_later(0.002, lambda error=error: future.done() or future.set_exception(error))
        else:
            self.call_later(0.002, lambda: future.done() or future.set_result(result))
        return future
