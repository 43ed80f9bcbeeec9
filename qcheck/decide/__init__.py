"""The stages as one table, and the bounds that they prove on one comparison."""
