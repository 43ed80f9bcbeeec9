/* What the two ends disagree on at their cut, for placing a fault. Nothing here is part of a proof. */
#pragma once
#include "frame/meeting.h"

bool qc_wire_differs(const qc_meeting *meeting, int32_t wire);
/* The gate on these wires that the passed side has too many at the cut. False if no gate on them would explain it. */
bool qc_difference_on(const qc_meeting *meeting, const int32_t *wires, int legs, qc_small *gate);

/* Tests of a gate on two legs, to within `slack`. */
bool qc_leaves_leg_alone(const qc_small *gate, int leg, double slack);
bool qc_is_controlled(const qc_small *gate, double slack); /* diagonal, or the identity where some leg is 0 */
bool qc_has_axes(const qc_small *gate, double slack);      /* it commutes with some rotation on each leg */
