# setup.py generates the module itself from include/libtree.h.
from typing import Any

ffi: Any
