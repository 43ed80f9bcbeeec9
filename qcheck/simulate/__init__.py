"""Amplitudes, probabilities and samples, from the sums of powers of the exact method."""
