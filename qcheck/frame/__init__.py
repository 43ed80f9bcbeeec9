"""Peeling in a Clifford frame, for circuits whose Cliffords were rewritten as a whole. See docs/frame.md."""
