"""What a question leaves free: guesses at layouts, and the proofs that cover every one."""
