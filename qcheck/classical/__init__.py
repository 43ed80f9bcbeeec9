"""The classical method: each wire as a decision diagram of the inputs. docs/classical.md describes it."""
