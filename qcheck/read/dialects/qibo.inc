// Qibo. Its u2 and u3 have determinant 1, and its cu3 controls that u3.
gate u2(phi, lam) q { rz(lam) q; ry(pi/2) q; rz(phi) q; }
gate u3(theta, phi, lam) q { rz(lam) q; ry(theta) q; rz(phi) q; }
gate cu3(theta, phi, lam) c, q { crz(lam) c, q; cry(theta) c, q; crz(phi) c, q; }
gate prx(theta, phi) q { r(theta, phi) q; }
gate gpi(phi) q { p(-phi) q; x q; p(phi) q; }
gate gpi2(phi) q { r(pi/2, phi) q; }
gate csxdg c, q { h q; csdg c, q; h q; }
gate fswap a, b { cz a, b; swap a, b; }
gate ms(phi0, phi1, theta) a, b { p(-phi0) a; p(-phi1) b; rxx(theta) a, b; p(phi0) a; p(phi1) b; }
