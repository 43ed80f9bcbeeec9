// Written by qcheck mutate.
// Replay: qcheck original.qasm mutants/0003-angle-line8.qasm --tolerance 1e-07
// i 2 0 1
// o 0 2 1
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
h q[2];
cx q[2],q[0];
// was: cp(pi/2) q[2],q[0];
cp(5*pi/8) q[2],q[0];
t q[2];
