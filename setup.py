"""Builds the Go library into the Python package. The metadata is in pyproject.toml."""

import re
import subprocess
from pathlib import Path

import cffi
from setuptools import Extension, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).parent
HEADER = (ROOT / "include" / "libtree.h").read_text(encoding="utf-8")


class BuildLibrary(build_ext):
    """Builds libtree.so, and beside it the header's declarations, which would be slow to parse at every import."""

    def get_ext_filename(self, fullname: str) -> str:
        return str(Path(*fullname.split(".")).with_suffix(".so"))

    def build_extension(self, extension: Extension) -> None:
        subprocess.run(["sh", ROOT / "capi" / "build.sh", self.get_ext_fullpath(extension.name)], check=True)

    def run(self) -> None:
        super().run()
        declarations = re.sub(r"^#ifdef __cplusplus$.*?^#endif$|^#.*?$", "", HEADER, flags=re.MULTILINE | re.DOTALL)
        ffi = cffi.FFI()
        ffi.cdef(declarations)
        ffi.set_source("libtree._ffi", None)
        ffi.emit_python_code(str(Path(self.get_ext_fullpath("libtree.libtree")).with_name("_ffi.py")))


class BuildWheel(bdist_wheel):
    """Tags the wheel for every Python 3, since the library does not link to the interpreter."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    version=re.findall(r'#define LIBTREE_VERSION "(.+)"', HEADER)[0],
    ext_modules=[Extension("libtree.libtree", sources=[])],
    cmdclass={"build_ext": BuildLibrary, "bdist_wheel": BuildWheel},
)
