// cu3 as the first qelib1.inc defines it.
gate cu3(theta, phi, lam) c, q { crz(lam) c, q; cry(theta) c, q; crz(phi) c, q; }
