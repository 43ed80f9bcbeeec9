"""What pyproject.toml cannot say: the C module, and the grammars that ship inside the package."""

import sysconfig

from setuptools import find_packages, setup

# cffi keeps to Python's stable interface, so one wheel serves 3.11 and all that follow. Free-threaded builds have none.
STABLE = {} if sysconfig.get_config_var("Py_GIL_DISABLED") else {"py_limited_api": "cp311"}

setup(
    packages=[*find_packages(include=["qcheck", "qcheck.*"]), "qcheck.grammars"],
    package_dir={"qcheck.grammars": "grammars"},
    package_data={"": ["*.lark", "*.toml", "*.inc", "*.css", "*.js", "py.typed"]},
    cffi_modules=["csrc/build.py:builder"],
    options={"build_ext": {"force": True}, "bdist_wheel": STABLE},
)
