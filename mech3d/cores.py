"""Work on a second core. The command forks for it; the library does not, since its host may not bear a fork.

A job runs in a fork of this process, so nothing is copied to it, and only its result must be picklable. A fork has none
of its parent's threads: a job may use numpy and scipy, but no library with a pool of its own, such as manifold or VTK.
"""

import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Item = TypeVar("Item")
Result = TypeVar("Result")

_allowed = ContextVar("allowed", default=False)


@contextmanager
def forking() -> Iterator[None]:
    """Within this block, jobs go to a second core if there is one. Only on Linux is a fork safe."""
    token = _allowed.set(sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1)
    try:
        yield
    finally:
        _allowed.reset(token)


def has_second() -> bool:
    return _allowed.get()


@contextmanager
def meanwhile(job: Callable[[], Result]) -> Iterator[Callable[[], Result]]:
    """Yield a function to call once for the job's result. The job is stopped when the block ends, as by Ctrl-C.

    If it has no core of its own, or fails there, it runs in that call, and so raises its error in the usual way.
    """
    if not has_second():
        yield job
        return
    import multiprocessing

    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    worker = context.Process(target=_work, args=(job, receiver, sender), daemon=True)

    def result() -> Result:
        with suppress(EOFError):
            return receiver.recv()
        return job()

    with receiver:
        with sender, suppress(OSError):  # no room for another process
            worker.start()
        try:
            yield result
        finally:
            if worker.pid is not None:
                worker.kill()
                worker.join()


def shared_out(job: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """The job's result for each item, in order. Where there is no fork, threads do what they can of the same.

    They gain only while numpy works on large arrays. Each item should take well under a second, for Ctrl-C to wait on.
    """
    listed = list(items)
    if len(listed) < 2:
        return [job(item) for item in listed]
    if not has_second():
        pool = ThreadPoolExecutor(min(2, os.cpu_count() or 1))
        try:
            return list(pool.map(job, listed))
        finally:
            pool.shutdown(cancel_futures=True)
    half = len(listed) // 2
    with meanwhile(lambda: [job(item) for item in listed[half:]]) as second_half:
        return [job(item) for item in listed[:half]] + second_half()


def _work(job: Callable[[], object], receiver: "Connection", sender: "Connection") -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers it
    receiver.close()  # so that sending fails if the parent is gone
    _allowed.set(False)
    with suppress(BaseException):
        sender.send(job())
    os._exit(0)  # at once: the parent's streams and their locks are not this process's to touch
