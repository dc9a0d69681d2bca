"""Sets the interpreter and the process up for a large world and thousands of sockets."""

import gc
import sys

_YOUNG_THRESHOLDS = (5000, 3)
_NEVER = 2**30
_GROWTH = 1.25


def tune_process() -> None:
    # The world lives as long as the process. Frozen, its size adds nothing to the collector's pauses.
    gc.freeze()
    gc.callbacks.append(FullCollections())
    gc.enable()
    # The database's thread waits this long for the GIL whenever the game is busy.
    sys.setswitchinterval(0.001)
    if sys.platform != "win32":
        import resource

        # Each player is a file descriptor, and the usual soft limit is 1,024.
        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 10_240 if hard == resource.RLIM_INFINITY else hard
        if 0 <= soft < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


class FullCollections:
    """Allows a full garbage collection only once memory has grown by a quarter since the last.

    A full collection holds everyone up. Python starts one whenever enough objects have grown old, though
    nearly all of ours, such as timers, have been freed again by then.
    """

    def __init__(self) -> None:
        self._blocks = sys.getallocatedblocks()
        gc.set_threshold(*_YOUNG_THRESHOLDS, _NEVER)

    def __call__(self, phase: str, info: dict[str, int]) -> None:
        if phase == "stop" and info["generation"]:
            blocks = sys.getallocatedblocks()
            if info["generation"] == 2:
                self._blocks = blocks
            gc.set_threshold(*_YOUNG_THRESHOLDS, 0 if blocks >= self._blocks * _GROWTH else _NEVER)
