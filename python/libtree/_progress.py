"""Shows how far a fit has come, if anyone is watching."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from libtree._ffi import ffi

# A fit that ends sooner shows no bar unless asked to.
_LONG_FIT_SECONDS = 1.0


@contextmanager
def progress_bar(verbose: bool | None, unit: str) -> Iterator[Any]:
    """Gives libtree_config's on_progress: a function that draws a bar, or NULL for silence."""
    notebook = _in_notebook()
    if not (notebook or _at_terminal() if verbose is None else verbose):
        yield ffi.NULL
        return

    # tqdm.auto would warn in a notebook without widgets.
    tqdm = import_module("tqdm.notebook" if notebook and find_spec("ipywidgets") else "tqdm").tqdm
    with tqdm(desc="libtree", unit=unit, delay=0 if verbose else _LONG_FIT_SECONDS, leave=bool(verbose)) as bar:

        def advance(_context: Any, progress: Any) -> None:
            bar.total = progress.total
            bar.update(progress.done - bar.n)

        yield ffi.callback("void(void *, libtree_progress *)", advance)


def _at_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # there is none, or it is closed
        return False


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and getattr(ipython.get_ipython(), "kernel", None) is not None
