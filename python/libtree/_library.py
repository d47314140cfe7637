"""Loads the shared library: on first use, and afresh in a forked child."""

import os
import threading
from pathlib import Path
from typing import Any

from libtree._ffi import ffi

_PATH = Path(__file__).absolute().with_name("libtree.so")

_lock = threading.Lock()
_library: Any = None
_loads = 0  # by this process and its ancestors


def library() -> Any:
    """The functions of libtree.h. Do not keep the result: it is useless after a fork."""
    global _library, _loads
    if _library is None:
        with _lock:
            if _library is None:
                _loads += 1
                _library = ffi.dlopen(str(_PATH)) if _loads == 1 else _load_copy()
    return _library


def _load_copy() -> Any:
    """Starts a new Go runtime. The inherited one has no threads, and is what the loader returns for the same file."""
    if not hasattr(os, "memfd_create"):
        import tempfile

        with tempfile.NamedTemporaryFile(prefix="libtree-") as file:
            Path(file.name).write_bytes(_PATH.read_bytes())
            return ffi.dlopen(file.name)

    with os.fdopen(os.memfd_create("libtree"), "wb") as memory:
        memory.write(_PATH.read_bytes())
        memory.flush()
        # The loader also knows libraries by name, and an ancestor may have used this same descriptor.
        return ffi.dlopen(f"/proc/self/fd/{'./' * _loads}{memory.fileno()}")


def _forget_in_child() -> None:
    global _library, _lock
    _library, _lock = None, threading.Lock()


os.register_at_fork(after_in_child=_forget_in_child)
