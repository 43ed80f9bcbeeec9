"""Unfolding: gates with many controls, built as the other circuit builds them. docs/many-controls.md describes it."""
