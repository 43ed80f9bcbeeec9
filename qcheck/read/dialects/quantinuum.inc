// Quantinuum's hqslib1.inc, which TKET writes for. Its c3sqrtx controls the inverse of sx.
gate c3sqrtx a, b, c, q { c3sx a, b, c, q; c3x a, b, c, q; }
gate Rz(phi) q { rz(phi) q; }
gate U1q(theta, phi) q { r(theta, phi) q; }
gate ZZ a, b { rzz(pi/2) a, b; }
gate RZZ(theta) a, b { rzz(theta) a, b; }
gate Rxxyyzz(alpha, beta, gamma) a, b { rxx(alpha) a, b; ryy(beta) a, b; rzz(gamma) a, b; }
