// Amazon Braket. Its files have no include, and its U lacks the phase that OpenQASM 3 gives that gate.
gate U(theta, phi, lam) q { u3(theta, phi, lam) q; }
gate i q { id q; }
gate si q { sdg q; }
gate ti q { tdg q; }
gate v q { sx q; }
gate vi q { sxdg q; }
gate phaseshift(phi) q { p(phi) q; }
gate prx(theta, phi) q { r(theta, phi) q; }
gate gpi(phi) q { p(-phi) q; x q; p(phi) q; }
gate gpi2(phi) q { r(pi/2, phi) q; }
gate cnot a, b { cx a, b; }
gate cv a, b { csx a, b; }
gate cphaseshift(phi) a, b { cp(phi) a, b; }
gate cphaseshift00(phi) a, b { x a; x b; cp(phi) a, b; x a; x b; }
gate cphaseshift01(phi) a, b { x a; cp(phi) a, b; x a; }
gate cphaseshift10(phi) a, b { x b; cp(phi) a, b; x b; }
gate pswap(phi) a, b { cx a, b; p(phi) b; cx a, b; swap a, b; }
gate xy(theta) a, b { xx_plus_yy(-theta, 0) a, b; }
gate xx(theta) a, b { rxx(theta) a, b; }
gate yy(theta) a, b { ryy(theta) a, b; }
gate zz(theta) a, b { rzz(theta) a, b; }
gate ms(phi0, phi1, theta) a, b { p(-phi0) a; p(-phi1) b; rxx(theta) a, b; p(phi0) a; p(phi1) b; }
gate ccnot a, b, c { ccx a, b, c; }
