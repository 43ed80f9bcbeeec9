// u2 and u3 as the OpenQASM 3 specification defines them.
gate u2(phi, lam) q { rz(lam) q; ry(pi/2) q; rz(phi) q; }
gate u3(theta, phi, lam) q { rz(lam) q; ry(theta) q; rz(phi) q; }
