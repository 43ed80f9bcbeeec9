// U without the phase that OpenQASM 3 gives it.
gate U(theta, phi, lam) q { u3(theta, phi, lam) q; }
