"""A long fit shows a bar to someone who is watching, and is otherwise silent."""

import fcntl
import os
import pty
import struct
import subprocess
import sys
import termios

import pytest

FIT = """
import time
import libtree as lt
slow = [lambda info: time.sleep({seconds} / info.total)]
lt.{kind}(n_estimators=20, callbacks=slow, verbose={verbose}).fit([[0], [1]], [0, 1])
"""

NOTEBOOK = """
import sys, types
sys.modules["IPython"] = types.SimpleNamespace(get_ipython=lambda: types.SimpleNamespace(kernel=object()))
sys.modules["ipywidgets"] = None
"""


def fit(seconds, verbose, kind="GradientBoostingRegressor"):
    return FIT.format(seconds=seconds, verbose=verbose, kind=kind)


def at_a_terminal(script):
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    with os.fdopen(screen, "rb", buffering=0) as shown, os.fdopen(terminal, "wb", buffering=0) as typed:
        subprocess.run([sys.executable, "-c", script], stdout=typed, stderr=typed, timeout=60, check=True)
        typed.write(b"\0")  # marks the end, since reading a terminal whose other side is closed fails
        output = b""
        while not output.endswith(b"\0"):
            output += shown.read(4096)
    return output[:-1].decode()


def in_a_pipe(script):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60, check=True)
    return done.stdout + done.stderr


@pytest.mark.parametrize(
    ("place", "script", "words"),
    [
        (at_a_terminal, fit(1.5, None), "round/s"),
        (at_a_terminal, fit(1.5, None, "RandomForestClassifier"), "tree/s"),
        (in_a_pipe, NOTEBOOK + fit(1.5, None), "round/s"),
        (in_a_pipe, fit(0, True), "20/20"),
    ],
    ids=["boosting", "forest", "notebook", "forced"],
)
def test_a_bar_is_shown(place, script, words):
    output = place(script)
    assert "/20" in output
    assert words in output


@pytest.mark.parametrize(
    ("place", "script"),
    [(at_a_terminal, fit(0, None)), (at_a_terminal, fit(1.5, False)), (in_a_pipe, fit(1.5, None))],
    ids=["short", "forbidden", "unwatched"],
)
def test_silence(place, script):
    assert place(script) == ""
