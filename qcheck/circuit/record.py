"""How numbers are packed for C: the fields of qc_angle and qc_literal, in csrc/api/ops.h."""

ANGLE_FORMAT = "=qqdfid"
LITERAL_FORMAT = "=ddhhi"
