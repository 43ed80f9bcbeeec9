"""Programs with loops or opaque gates, decided through comparisons that have none. See docs/programs.md."""
