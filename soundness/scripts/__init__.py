"""Programs with loops, variables and opaque gates: their generator, their writers, and their own oracle."""
