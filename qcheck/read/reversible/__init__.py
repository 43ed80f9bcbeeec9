"""The formats in which reversible benchmarks are published: RevLib's .real, and .qc."""
