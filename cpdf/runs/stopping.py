"""Ending a run early, from a timer, a signal or a worker."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from cpdf.errors import OutOfMemory
from cpdf.native import Flag
from cpdf.planning.options import Options

T = TypeVar("T")
# After the search stops, what it found is classified for this many seconds more.
_GRACE = 0.8
_POLL = 0.02


class Stop:
    """Why a run ends, and the flags that its threads watch."""

    def __init__(self, time_limit: float | None = None) -> None:
        self.reason: str | None = None
        #: Set when searching must end, and when classifying must too.
        self.search, self.everything = Flag(), Flag()
        self._deadline = None if time_limit is None else time.monotonic() + time_limit
        self._interrupted = False
        self._children: list[Flag] = []
        self._lock = threading.Lock()
        self._tick()

    def request(self, reason: str) -> None:
        with self._lock:
            if self.reason is None:
                self.reason = reason
            for flag in (self.search, *self._children):
                flag.set()

    def child(self) -> Flag:
        """A flag for part of the search, which may also be set on its own."""
        flag = Flag()
        with self._lock:
            self._children = [*(child for child in self._children if not child.is_set()), flag]
            if self.reason is not None:
                flag.set()
        return flag

    def _tick(self) -> None:
        """The deadline holds even if something else has stopped the search."""
        late = -1.0 if self._deadline is None else time.monotonic() - self._deadline
        if late >= 0 and self.reason is None:
            self.request("time limit")
        if late >= _GRACE:
            self.everything.set()

    def supervise(self, work: Callable[[], T]) -> T:
        """Run `work` in a thread, while this one keeps the time and takes Ctrl-C. A second one escapes."""
        outcome: Future[T] = Future()
        done = threading.Event()

        def run() -> None:
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)
            done.set()

        threading.Thread(target=run, name="cpdf search", daemon=True).start()
        while True:
            try:
                while not done.wait(_POLL):
                    self._tick()
                return outcome.result()
            except KeyboardInterrupt:
                if self._interrupted or done.is_set():
                    raise
                self._interrupted, self.reason = True, "interrupt"
                self._deadline = min(time.monotonic(), self._deadline or math.inf)
                self.request("interrupt")


def why_incomplete(stop: Stop, options: Options, error: Exception | None = None) -> str:
    """There is always a reason, since work that gives none passes for finished."""
    if isinstance(error, OutOfMemory | MemoryError):
        return "memory limit"
    return stop.reason or ("shard" if options.is_one_shard else "a unit of work did not finish")
