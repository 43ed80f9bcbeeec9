"""How an angle is packed for C: the fields of qc_angle, in csrc/api/ops.h."""

ANGLE_FORMAT = "=qqdfid"
