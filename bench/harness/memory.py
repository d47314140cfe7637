"""The resident memory of a process, from Linux's /proc."""

import ctypes
import gc
import re
from pathlib import Path


def reset_peak() -> float:
    """Returns this process's free memory to the system, and makes what is left its peak, in MB."""
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    return peak_mb()


def peak_mb(process: int | None = None) -> float:
    status = Path(f"/proc/{process or 'self'}/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+) kB", status)[0]) * 1024 / 1e6
