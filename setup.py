"""What pyproject.toml cannot say: the C module, and the grammars that ship inside the package."""

from setuptools import find_packages, setup

setup(
    packages=[*find_packages(include=["qcheck", "qcheck.*"]), "qcheck.grammars"],
    package_dir={"qcheck.grammars": "grammars"},
    package_data={"": ["*.lark", "*.toml", "*.inc", "*.css", "*.js", "py.typed"]},
    cffi_modules=["csrc/build.py:builder"],
    # cffi keeps to Python's stable interface, so one wheel serves 3.11 and all that follow.
    options={"build_ext": {"force": True}, "bdist_wheel": {"py_limited_api": "cp311"}},
)
