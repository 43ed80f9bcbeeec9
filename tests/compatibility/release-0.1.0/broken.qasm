OPENQASM 2.0;
include "qelib1.inc";
qreg q[2];
h q[0];
cx q[1],q[0];
cp(pi/2) q[0],q[1];
swap q[0],q[1];
t q[1];
