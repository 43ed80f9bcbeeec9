"""Finds a circuit that a compiler breaks, and makes it as small as it can be."""
