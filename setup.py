"""What pyproject.toml cannot say: the C module, and the grammars and bundled bytecode that ship inside the package."""

import os
import runpy
import sysconfig

from setuptools import find_packages, setup
from setuptools.command.build_py import build_py

# cffi keeps to Python's stable interface, so one wheel serves 3.11 and all that follow. Free-threaded builds have none.
STABLE = {} if sysconfig.get_config_var("Py_GIL_DISABLED") else {"py_limited_api": "cp311"}


class BuildWithBundle(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            runpy.run_path("qcheck/launch.py")["write_bundle"](os.path.join(self.build_lib, "qcheck"))


setup(
    cmdclass={"build_py": BuildWithBundle},
    packages=[*find_packages(include=["qcheck", "qcheck.*"]), "qcheck.grammars"],
    package_dir={"qcheck.grammars": "grammars"},
    package_data={"": ["*.lark", "*.toml", "*.inc", "*.css", "*.js", "py.typed"]},
    cffi_modules=["csrc/build.py:builder"],
    options={"build_ext": {"force": True}, "bdist_wheel": STABLE},
)
