// BQSKit. The arguments of pxz are in half turns.
gate st q { p(pi/8) q; }
gate U1q(theta, phi) q { r(theta, phi) q; }
gate pxz(turn, last, axis) q { p(-axis*pi) q; h q; p(turn*pi) q; h q; p(axis*pi) q; p(last*pi) q; }
gate ct c, q { cp(pi/4) c, q; }
gate cu2(phi, lam) c, q { cu3(pi/2, phi, lam) c, q; }
gate b c, q { rxx(-pi/2) c, q; ryy(-pi/4) c, q; }
gate sqisw a, b { xx_plus_yy(-pi/2, 0) a, b; }
gate syc a, b { sdg a; sdg b; cp(5*pi/6) a, b; swap a, b; }
gate fsim(theta, phi) a, b { rxx(theta) a, b; ryy(theta) a, b; cp(-phi) a, b; }
gate iccx a, b, c { ccx a, b, c; cs a, b; }
gate ccp(phi) a, b, c { cp(phi/2) b, c; cx a, b; cp(-phi/2) b, c; cx a, b; cp(phi/2) a, c; }
