"""`python -m qcheck` is the `qcheck` command."""

from .cli import run

if __name__ == "__main__":
    run()
