"""The faults that the sabotage script puts into qcheck, one at a time."""

from __future__ import annotations

from typing import NamedTuple


class Edit(NamedTuple):
    name: str
    file: str
    old: str
    new: str
    focus: str = ""  # --family=NAME or --stage=NAME: the part of the campaign that is to catch it


EDITS = (
    Edit(
        "reduction: the rule for i has the wrong sign",
        "csrc/sop/rules.c",
        "qc_polynomial_add_product(p, qc_quarter_turns(p->ring, 3), 0, &r->q);",
        "qc_polynomial_add_product(p, qc_quarter_turns(p->ring, 1), 0, &r->q);",
    ),
    Edit("reduction: a substitution loses its constant", "csrc/sop/rules.c", "q->one = quarters >= 2;", "q->one = 0;"),
    Edit(
        "cancelling: a clean ancilla's input is ignored",
        "csrc/sop/cancel.c",
        "if (!at_output) return !(changed & QC_ZERO_INPUT);",
        "if (!at_output) return true;",
    ),
    Edit(
        "bound: what a split throws away is not counted",
        "csrc/peel/move.c",
        "peel->lost += rounding + loss;",
        "peel->lost += rounding;",
    ),
    Edit(
        "unrounding: the distance moved is not counted",
        "qcheck/unround/__init__.py",
        "min(2.0, (inner.high + moved) * (1 + 2**-50)),",
        "min(2.0, inner.high),",
        "--stage=unrounding",
    ),
    Edit(
        "bound: the arcs of separate groups do not add",
        "csrc/peel/close.c",
        "total.length += v.arc.length,",
        "total.length = fmax(total.length, v.arc.length),",
    ),
    Edit(
        "bound: the gaps of snapped angles are not counted",
        "qcheck/sop/overlap.py",
        "return min((high + gap) * (1 + 2**-50), 2.0)",
        "return min(high * (1 + 2**-50), 2.0)",
    ),
    Edit(
        "bound: a trace near 1 is taken for a small distance",
        "qcheck/sop/overlap.py",
        "(0 if only_phase else free_inputs)",
        "0",
    ),
    Edit(
        "layout: the output permutation is inverted",
        "qcheck/circuit/ops.py",
        "        left = dict(sources)\n",
        "        left = {source: wire for wire, source in sources.items()}\n",
    ),
    Edit(
        "layout: extra wires are always clean",
        "qcheck/question/question.py",
        "self.everything or self.all_extra or wire in self.extra[side]",
        "True",
    ),
    Edit(
        "layout: one failing guess refutes them all",
        "qcheck/layout/search.py",
        "floor_over_layouts(self._fits, effort))",
        "Floor(0.0, self.best.bounds.verdict == Verdict.NOT_EQUIVALENT, self.options.exact))",
        "--family=unplaced",
    ),
    Edit(
        "question: a bit stays on its qubit although the other side reads it off another",
        "qcheck/question/wiring.py",
        "return {bit: qubit_on[wires] for bit, wires in measured.items() if wires in qubit_on}",
        "return {bit: k for bit, wires in measured.items() for ends, k in qubit_on.items() if ends[0] == wires[0]}",
        "--family=crossed",
    ),
    Edit(
        "question: Cirq's bits pair up by position",
        "qcheck/question/names.py",
        'name.removeprefix("m_")',
        "name",
        "--family=crossed",
    ),
    Edit(
        "question: one named qubit fixes them all",
        "qcheck/question/wiring.py",
        "if zero.everything else zero.qubits",
        "if zero.everything or zero.qubits else ()",
        "--family=gadgets",
    ),
    Edit(
        "question: a discarded extra wire goes by where it starts",
        "qcheck/question/wiring.py",
        "chosen.has_extra(side, end)",
        "chosen.has_extra(side, start)",
        "--family=disguised",
    ),
    Edit(
        "question: a measured extra wire is excused without the flag",
        "qcheck/question/wiring.py",
        "(question.clean_ancillas and end in spent[side])",
        "end in spent[side]",
        "--family=gadgets",
    ),
    Edit(
        "layout: the original's extra wires are counted at the cut",
        "qcheck/layout/orders.py",
        "fit.meeting if side else fit.mirrored_meeting",
        "fit.meeting",
        "--family=disguised",
    ),
    Edit(
        "layout: the lower bound is that of one order",
        "qcheck/layout/search.py",
        "standing_floor_over_layouts(self.best).low",
        "self.best.bounds.low",
        "--family=disguised",
    ),
    Edit(
        "layout: an input refutes every order, whatever the extra wires hold",
        "qcheck/layout/orders.py",
        "for wire in wiring.shuffled(side)}) <= 1",
        "for wire in wiring.shuffled(side)}) <= 2",
        "--family=disguised",
    ),
    Edit(
        "bound: one side measuring is a constant away",
        "qcheck/layout/search.py",
        "ORTHOGONAL if unitary and free else 0.0",
        "ORTHOGONAL",
        "--family=gadgets",
    ),
    Edit(
        "mutants: an edit that reorders extra wires is killed",
        "qcheck/campaign/mutants.py",
        "if others <= tolerance + own:",
        "if False:",
        "--family=mutated",
    ),
    Edit(
        "mutants: an idle ancilla is taken to be free",
        "qcheck/campaign/mutants.py",
        " and not clean:",
        ":",
        "--family=mutated",
    ),
    Edit(
        "mutants: each has its layout inferred afresh",
        "qcheck/campaign/mutants.py",
        "self.options = options_for_mutants(options, self.result)",
        "self.options = options",
        "--family=mutated",
    ),
    Edit(
        "tolerance: each decimal earns its whole last place",
        "csrc/rounding/allowance.c",
        "double earned = gap * leverage(",
        "double earned = literal->slack * leverage(",
        "--family=rounding",
    ),
    Edit(
        "tolerance: a global phase earns its rounding",
        "csrc/rounding/allowance.c",
        "return strict ? fmax(",
        "return strict || low == high ? fmax(",
        "--family=rounding",
    ),
    Edit(
        "tolerance: four places of pi/4 earn nothing",
        "csrc/rounding/allowance.c",
        "if (literal->slack < QC_MEASURABLE) return unmatched;",
        "if (literal->slack < QC_MEASURABLE || unmatched == 0) return unmatched;",
        "--family=rounding",
    ),
    Edit(
        "diagrams: the rule for a quarter turn has the wrong sign",
        "csrc/classical/rules.c",
        "qc_image_add(image, -QC_QUARTER_TURN, half, true);",
        "qc_image_add(image, QC_QUARTER_TURN, half, true);",
        "--stage=diagrams",
    ),
    Edit(
        "diagrams: an outcome is released although a kept wire shows it",
        "csrc/classical/rules.c",
        "v->outcome && v->shown == 1",
        "v->outcome",
        "--stage=diagrams",
    ),
    Edit(
        "diagrams: a discarded wire is cleared although it holds inputs",
        "csrc/classical/rules.c",
        "bool only = !qc_path_support(bdds, f, &paths);",
        "bool only = qc_path_support(bdds, f, &paths) >= 0;",
        "--stage=diagrams",
    ),
    Edit(
        "diagrams: the gaps of moved angles are not counted",
        "csrc/classical/phases.c",
        "*gap = total * (1 + 0x1p-20);",
        "*gap = 0;",
        "--stage=diagrams",
    ),
    Edit(
        "diagrams: a product forgets its negated controls",
        "qcheck/classical/products.py",
        "(wire, wire in flipped)",
        "(wire, False)",
        "--stage=diagrams",
    ),
    Edit(
        "diagrams: a difference under free products refutes",
        "qcheck/classical/decide.py",
        "if faithful and not self.widened else",
        "if faithful else",
        "--stage=diagrams",
    ),
    Edit(
        "diagrams: garbage may tell other inputs apart",
        "qcheck/classical/compare.py",
        "if in_a != in_b:",
        "if False:",
        "--stage=diagrams",
    ),
    Edit(
        "frame: what a block's split throws away is not counted",
        "csrc/frame/step.c",
        "    lose(frame, loss);\n",
        "",
        "--stage=reframing",
    ),
    Edit(
        "frame: a slight rotation is dropped for nothing",
        "csrc/frame/ledger.c",
        "qc_lose(ledger, half * (1 - half * half / 24), half);",
        "(void)ledger, (void)half;",
        "--stage=reframing",
    ),
    Edit(
        "frame: a rotation passes one that anticommutes",
        "csrc/frame/ledger.c",
        "if (!qc_is_slight(ledger, at[partner].angle)) return -1;",
        "if (!qc_is_slight(ledger, at[partner].angle)) continue;",
        "--stage=reframing",
    ),
    Edit(
        "frame: controlled rotations commute under any controls",
        "csrc/frame/sectors.c",
        "obstacles[1], -sign * f);",
        "obstacles[1], sign * f);",
        "--stage=reframing",
    ),
    Edit(
        "frame: the Cliffords that are left need not agree",
        "csrc/frame/verdict.c",
        "fixed ? felt_angles(c) : INFINITY",
        "felt_angles(c)",
        "--stage=reframing",
    ),
    Edit(
        "frame: a difference refutes whatever the inputs",
        "qcheck/frame/match.py",
        "refuting &= idle",
        "pass",
        "--stage=reframing",
    ),
)
