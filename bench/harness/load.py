"""Notices other programs on the cores, which can slow a library that waits by spinning a hundredfold."""

import os
import time
from pathlib import Path

TOLERATED_SHARE = 0.1  # of one core
TOLERATED_SECONDS = 0.05  # the kernel counts in hundredths of a second


class Watch:
    def __init__(self) -> None:
        self._started, self._others = time.perf_counter(), _seconds_used_by_others()

    def disturbed(self) -> bool:
        tolerated = TOLERATED_SECONDS + TOLERATED_SHARE * (time.perf_counter() - self._started)
        return _seconds_used_by_others() - self._others > tolerated


def _seconds_used_by_others() -> float:
    cores = {f"cpu{core}" for core in os.sched_getaffinity(0)}
    ticks = 0
    for name, *counts in map(str.split, Path("/proc/stat").read_text().splitlines()):
        if name in cores:
            user, nice, system, _idle, _waiting, interrupts, soft_interrupts, stolen = map(int, counts[:8])
            ticks += user + nice + system + interrupts + soft_interrupts + stolen
    return ticks / os.sysconf("SC_CLK_TCK") - time.process_time()
