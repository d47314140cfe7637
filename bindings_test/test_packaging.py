"""What is built and installed: the library's symbols, the C installation and the Python package."""

import os
import re
import shutil
import sys
from pathlib import Path

import libtree as lt
from libtree._ffi import ffi
from libtree._library import library
from support import ROOT, run

LIBRARY = Path(lt.__file__).with_name("libtree.so")


def test_the_exports_are_the_headers_functions():
    declared = re.findall(r"\b(libtree_\w+)\(", (ROOT / "include" / "libtree.h").read_text())
    exported = run("nm", "--dynamic", "--defined-only", "--format=just-symbols", LIBRARY).split()
    assert sorted(exported) == sorted(declared)


def test_the_version_is_one_everywhere():
    assert ffi.string(library().libtree_version()).decode() == lt.__version__
    assert f"[libtree.so.{lt.__version__.split('.')[0]}]" in run("readelf", "--dynamic", LIBRARY)


def test_the_c_manuals_example_runs_against_an_installation(tmp_path):
    run("make", "-C", ROOT, "install", f"PREFIX={tmp_path}", timeout=600)
    source = re.findall(r"```c\n(.*?)```", (ROOT / "docs" / "c.md").read_text(), re.DOTALL)[0]
    (tmp_path / "example.c").write_text(source)
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    run("cc", *strict, "example.c", "-Iinclude", "-Llib", "-ltree", f"-Wl,-rpath,{tmp_path}/lib", cwd=tmp_path)
    assert run("./a.out", cwd=tmp_path) == "class 1\n"


def test_pip_builds_a_working_wheel_where_go_is_not_installed(tmp_path):
    leftovers = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "*.so", "_ffi.py")
    source = shutil.copytree(ROOT, tmp_path / "source", ignore=leftovers)
    without_go = [folder for folder in os.get_exec_path() if not shutil.which("go", path=folder)]
    environment = {name: value for name, value in os.environ.items() if name != "GOROOT"}
    if shutil.which("cc", path=os.pathsep.join(without_go)):  # Go may share its folder with the compiler
        environment["PATH"] = os.pathsep.join(without_go)

    pip = sys.executable, "-m", "pip"
    run(*pip, "wheel", "--no-deps", source, cwd=tmp_path, env=environment, timeout=600)
    (wheel,) = tmp_path.glob("libtree_ml-*-py3-none-linux_*.whl")
    run(*pip, "install", "--no-deps", "--target", tmp_path / "site", wheel)

    script = "import libtree as lt; print(lt.__file__, lt.DecisionTreeRegressor().fit([[0]], [7]).predict([[0]]))"
    assert run(sys.executable, "-c", script, cwd=tmp_path / "site") == f"{tmp_path}/site/libtree/__init__.py [7.]\n"
