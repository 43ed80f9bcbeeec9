"""What a report adds to a verdict: faults, a witness, accepting flags and notes. No verdict rests on these."""
