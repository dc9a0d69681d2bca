"""An event loop whose clock jumps to the next timer, and which runs threads' work on the spot."""

import asyncio
import selectors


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
