"""`pytest --qcheck-watch`: checks every pass that a test suite runs."""
