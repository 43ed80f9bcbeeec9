"""`python -m qcheck` is the `qcheck` command."""

from .launch import run

if __name__ == "__main__":
    run()
