"""Lets Ctrl-C stop a long call into the library."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from libtree._abi import call, create
from libtree._ffi import ffi
from libtree._library import library

T = TypeVar("T")

# A signal that lands on one of Go's threads does not wake the main thread, so that looks up now and then.
_POLL_SECONDS = 0.05


def run_interruptibly(job: Callable[[Any], T]) -> T:
    """Runs job(token), and cancels the token if a signal handler raises meanwhile.

    Python runs signal handlers only on the main thread and only between bytecodes, so the job moves to another thread.
    It must hold its own references to the memory that it lends: a second Ctrl-C ends the wait, but not the job.
    """
    if threading.current_thread() is not threading.main_thread():
        return job(ffi.NULL)

    c = library()
    token = create("libtree_token", c.libtree_token_new, free=c.libtree_token_free)
    results: list[T] = []
    failures: list[BaseException] = []
    finished = threading.Event()

    def work() -> None:
        try:
            results.append(job(token))
        except BaseException as failure:
            failures.append(failure)
        finally:
            finished.set()

    worker = threading.Thread(target=work, name="libtree", daemon=True)
    try:
        worker.start()
        while not finished.wait(_POLL_SECONDS):
            pass
    except BaseException:
        call(c.libtree_token_cancel, token)
        if worker.is_alive():
            finished.wait()
        failures.clear()  # its traceback would pin the job's data
        raise
    if failures:
        raise failures.pop()
    return results.pop()
