"""The numeric method: peeling two circuits in step from both ends, and the faults that this isolates."""
