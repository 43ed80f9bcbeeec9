"""Builds `qcheck.native._c` from every C file here. The headers in api/ are what Python may call."""

import os
import re
import runpy
import sys
from pathlib import Path

from cffi import FFI

ROOT = Path("csrc")
FIRST = ["run.h", "ops.h", "peel.h"]  # the other headers use their types
headers = sorted(ROOT.glob("api/*.h"), key=lambda path: ([*FIRST, path.name].index(path.name), path.name))
sources = sorted(str(path) for path in ROOT.rglob("*.c"))

# The error bounds in docs/bound.md assume IEEE arithmetic: never add -ffast-math.
flags = ["-std=gnu11", "-O3", "-g0", "-Wall", "-Wextra", "-fvisibility=hidden"]
if sys.platform != "darwin":  # it only saves time, and Clang before 18 does not have it
    flags.append("-fcx-limited-range")
sanitizers = []
assertions = ["-DNDEBUG"]  # said here, last on the command line, because Python's own flags may or may not say it
if os.environ.get("QCHECK_SANITIZE"):
    sanitizers = ["-O1", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-Werror"]
    assertions = ["-UNDEBUG"]

record = runpy.run_path("qcheck/circuit/record.py")
shared = [(f"QC_{name}", str(value)) for name, value in record.items() if isinstance(value, int)]

builder = FFI()
for header in headers:
    builder.cdef(re.sub(r"(?m)^#(include|pragma).*", "", header.read_text()))
builder.cdef('extern "Python" int qc_python_tick(void *);')
builder.set_source(
    "qcheck.native._c",
    "".join(f'#include "api/{header.name}"\n' for header in headers),
    sources=sources,
    include_dirs=[str(ROOT)],
    define_macros=shared,
    libraries=["m", "dl", "pthread"],
    extra_compile_args=flags + sanitizers + assertions,
    extra_link_args=sanitizers,
)
