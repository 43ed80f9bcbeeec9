"""The exact method: sums of powers, reduced and then counted. docs/method.md describes it."""
