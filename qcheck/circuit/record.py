"""How circuits are packed for C. csrc/build.py gives C each integer here, as QC_X and so on."""

# The kinds of op.
X = 0  # flips the last wire when all the others are 1
H = 1  # one wire
PHASE = 2  # exp(i * angle * quarters / 4) when all wires are 1: with no wires, a global phase
SWAP = 3  # two wires

OP_FIELDS = 6  # of qc_op
INVERSE = 256  # a flag on a gate's kind

# The fields of qc_angle and qc_literal, in csrc/api/ops.h.
ANGLE_FORMAT = "=qqdfid"
LITERAL_FORMAT = "=ddhhi"
