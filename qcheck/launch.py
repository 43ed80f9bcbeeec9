"""Starts the `qcheck` command, with its modules' bytecode read from one file.

Finding and opening a file for each module would add a tenth to a small check. setup.py puts the bundle in the wheel.
Whatever it does not fit is imported as usual: another Python, an editable install, or a source that has been edited.
"""

import marshal
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec, SourceFileLoader
    from types import CodeType
else:  # importing `importlib` would cost a part of what the bundle saves
    from _frozen_importlib import ModuleSpec
    from _frozen_importlib_external import SourceFileLoader

# The file holds the length of an index, the index, and then the code of each module.
BUNDLE = f"bytecode-{sys.hexversion:x}.bundle"
LENGTH_BYTES = 4
# An installer dates each file as it unpacks it, so a source dated further than this from the bundle was edited.
UNPACKING_SECONDS = 2


def write_bundle(package: str) -> None:
    """`package` is the folder of qcheck's sources."""
    index, codes = {}, bytearray()
    for folder, _, files in sorted(os.walk(package)):
        for file in sorted(name for name in files if name.endswith(".py")):
            with open(os.path.join(folder, file), "rb") as stream:
                source = stream.read()
            path = os.path.relpath(stream.name, package)
            code = marshal.dumps(compile(source, f"qcheck/{path}", "exec", dont_inherit=True, optimize=0))
            name = f"qcheck/{path}".removesuffix(".py").removesuffix("/__init__").replace("/", ".")
            index[name] = path, len(source), len(codes), len(code)
            codes += code
    head = marshal.dumps(index)
    with open(os.path.join(package, BUNDLE), "wb") as bundle:
        bundle.write(len(head).to_bytes(LENGTH_BYTES) + head + codes)


class BundledModule(SourceFileLoader):
    bytecode = b""

    def get_code(self, fullname: str) -> "CodeType":
        code: CodeType = marshal.loads(self.bytecode)
        return code


class BundleFinder:
    def __init__(self, package: str) -> None:
        self.package = package
        self.file = os.open(f"{package}/{BUNDLE}", os.O_RDONLY)
        self.date = os.fstat(self.file).st_mtime
        length = int.from_bytes(os.read(self.file, LENGTH_BYTES))
        self.index: dict[str, tuple[str, int, int, int]] = marshal.loads(os.read(self.file, length))
        self.start = LENGTH_BYTES + length

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in self.index:
            return None
        file, size, offset, length = self.index[name]
        loader = BundledModule(name, f"{self.package}/{file}")
        try:
            source = os.stat(loader.path)
            loader.bytecode = os.pread(self.file, length, self.start + offset)
        except OSError:
            return None
        if (source.st_size, len(loader.bytecode)) != (size, length):
            return None
        if abs(source.st_mtime - self.date) > UNPACKING_SECONDS:
            return None
        spec = ModuleSpec(name, loader, origin=loader.path)
        spec.has_location, spec.cached = True, f"{self.package}/{BUNDLE}"
        if file.endswith("__init__.py"):
            spec.submodule_search_locations = [os.path.dirname(loader.path)]
        return spec


def run() -> None:
    try:  # noqa: SIM105, since `contextlib` is slow to import
        sys.meta_path.insert(0, BundleFinder(os.path.dirname(__file__)))
    except (OSError, EOFError, ValueError):
        pass
    from . import cli

    cli.run()
