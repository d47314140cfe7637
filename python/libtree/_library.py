"""Loads the shared library: on first use, and afresh in a forked child."""

import os
import threading
from pathlib import Path
from typing import Any

from libtree._abi import FilePath, call, encode_path
from libtree._ffi import ffi

_PATH = Path(__file__).absolute().with_name("libtree.so")

_lock = threading.Lock()
_library: Any = None
_loads = 0  # by this process and its ancestors
_plugin_paths: list[bytes] = []


def library() -> Any:
    """The functions of libtree.h. Do not keep the result: it is useless after a fork."""
    global _library, _loads
    if _library is None:
        with _lock:
            if _library is None:
                _loads += 1
                loaded = ffi.dlopen(str(_PATH)) if _loads == 1 else _load_copy()
                for path in _plugin_paths:  # still mapped from the parent, but new to this copy
                    loaded.libtree_plugin_load(path, ffi.NULL)
                _library = loaded
    return _library


def load_plugin(path: FilePath) -> None:
    """Loads a shared object of plug-ins, whose names `loss`, `scoring`, `criterion` and `callbacks` then accept.

    That runs the object's code. It stays loaded, in forked children too, and loading it again does nothing.
    """
    absolute = encode_path(Path(os.fsdecode(path)).absolute())
    call(library().libtree_plugin_load, absolute)
    if absolute not in _plugin_paths:
        _plugin_paths.append(absolute)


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
