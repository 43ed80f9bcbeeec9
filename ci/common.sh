# shellcheck shell=bash
# Sourced by the scripts here: goes to the checkout, and defines how .venv is made and filled.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD

# Python must find the installed package, never the sources in the current folder.
export PYTHONSAFEPATH=1 PIP_DISABLE_PIP_VERSION_CHECK=1
unset PYTHONPATH

fail() {
  printf '%s\n' "$@" >&2
  exit 2
}

# Prints $PYTHON, or else a Python that is new enough, preferring those for which CUDD comes in a wheel.
find_python() {
  local name
  for name in ${PYTHON:-python3.13 python3.12 python3.11 python3 python}; do
    if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      echo "$name"
      return
    fi
  done
  fail "qcheck needs Python 3.11 or later." "Put one on PATH, or name it in PYTHON."
}

make_venv() {
  local python
  if [ ! -x .venv/bin/pip ]; then
    python=$(find_python)
    "$python" -m venv .venv || fail "Cannot make .venv. On Debian and Ubuntu, install python3-venv and python3-dev."
  fi
  export PATH="$root/.venv/bin:$root/.venv/tools/bin:$PATH"
}

# Makes the folder $1, with the packages that follow.
from_conda_forge() {
  command -v micromamba >/dev/null || fail "Put ${*:2} on PATH, or micromamba to fetch that."
  micromamba create --quiet --yes --override-channels --channel conda-forge --prefix "$@"
}

# Copies what a build needs into the folder $1. In the checkout, setuptools would pack whatever another build left there.
copy_sources() {
  mkdir -p "$1"
  cp -r "$root"/{qcheck,csrc,grammars,pyproject.toml,setup.py,MANIFEST.in,README.md} "$1"
}

# Sets $wheel to a wheel of the sources as they are now. It is built again only when they have changed.
make_wheel() {
  local sum
  make_venv
  sum=$(find qcheck csrc grammars pyproject.toml setup.py -type f ! -name '*.pyc' -exec cksum {} + | sort | cksum)
  if [ "$sum" != "$(cat .venv/wheel/sources 2>/dev/null)" ]; then
    echo "Building qcheck" >&2
    rm -rf .venv/wheel
    copy_sources .venv/wheel/copy
    pip uninstall -qq --yes qcheck-verify
    QCHECK_SANITIZE='' pip wheel -qq --no-deps --wheel-dir .venv/wheel ./.venv/wheel/copy
    rm -rf .venv/wheel/copy
    echo "$sum" >.venv/wheel/sources
  fi
  wheel=$(echo "$root"/.venv/wheel/*.whl)
}

# Installs that wheel in .venv, with the extras in $1. dd holds CUDD only in its wheels, hence --prefer-binary.
install_qcheck() {
  make_wheel
  echo "Installing qcheck${1:+[$1]} in .venv" >&2
  pip install -qq --prefer-binary "$wheel${1:+[$1]}"
}

make_scratch() {
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
}
