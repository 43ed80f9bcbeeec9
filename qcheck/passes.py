"""Finds the first pass of a compiler's pipeline that breaks a circuit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from .checking import check_sources
from .circuit.circuit import Circuit
from .errors import InputError
from .options import Options, make_options
from .read import read_circuit
from .read.sdk import is_a
from .result import Record, Result


class BreakingPass(Record):
    """A pass that was not proved to keep the circuit's meaning. Printing it gives the report."""

    name: str
    index: int  # among the passes that ran, from 0
    result: Result  # "not_equivalent" or "undecided"

    def __str__(self) -> str:
        from .report.text import describe

        claim = "breaks" if self.result.verdict == "not_equivalent" else "could not be proved to keep"
        return f"Pass {self.index}, {self.name}, {claim} the circuit.\n\n{describe(self.result, keywords=True)}"


def find_breaking_pass(circuit: Any, passes: Any, **options: Any) -> BreakingPass | None:
    """Runs a Qiskit pass manager, or a sequence of TKET passes, on a copy of `circuit`, and checks each pass.

    Returns the first pass that is proved to break it, or failing that the first that is undecided.
    None means that every pass is proved to keep it. The options are those of `check`, with limits for each pass.
    """
    settings = make_options(options)
    if settings.initial_layout or settings.final_layout or settings.layout == "infer":
        raise InputError("the layouts come from the passes here", "Drop the layout options.")
    if is_a(circuit, "qiskit.circuit", "QuantumCircuit"):
        watch = _watch_qiskit
    elif is_a(circuit, "pytket.circuit", "Circuit"):
        watch = _watch_tket
    else:
        raise InputError(f"passes cannot run on a {type(circuit).__name__}", "Give a Qiskit or a TKET circuit.")
    trail = _Trail(settings)
    with suppress(_Broken):
        watch(circuit, passes, trail)
    return trail.found


class _Broken(Exception):
    """Stops the pipeline: later passes might fail on a broken circuit."""


class _Trail:
    """Checks each pass's output against its input, and against the first circuit when that does not settle it."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.found: BreakingPass | None = None
        self.drift = 0.0  # a bound on the distance from `first` to `latest`

    def start(self, source: object) -> None:
        self.first = self.read(source, "the input")
        self.latest = self.first

    def read(self, source: object, name: str) -> Circuit:
        return read_circuit(source, self.options, f"<{name}>")

    def step(self, name: str, index: int, readings: Sequence[Circuit]) -> Circuit:
        """Returns the first reading of the pass's output that is equivalent, or else the first."""
        attempts = []
        for reading in readings:
            if _contents(reading) == _contents(self.latest):
                return reading
            attempts.append((check_sources(self.latest, reading, self.options), reading))
            if attempts[-1][0]:
                break
        before = self.latest
        result, self.latest = attempts[-1] if attempts[-1][0] else attempts[0]
        self.drift += result.distance_bound[1]
        if (not result or self.drift > result.tolerance) and before is not self.first:
            # Only the first circuit tells ancillas from qubits, and small errors from their sum.
            overall = check_sources(self.first, self.latest, self.options)
            if result or overall or result.verdict == "undecided":
                result = overall
            self.drift = overall.distance_bound[1]
        if result.verdict == "not_equivalent":
            self.found = BreakingPass(name=name, index=index, result=result)
            raise _Broken
        if not result and self.found is None:
            self.found = BreakingPass(name=name, index=index, result=result)
        return self.latest


def _contents(circuit: Circuit) -> tuple[object, ...]:
    steps = circuit.conditions, circuit.details, circuit.closing_gates
    gates = circuit.kinds, circuit.wire_starts, circuit.wires, circuit.angles, circuit.forms, *steps
    return *gates, circuit.qubit_registers, circuit.bit_registers, circuit.initial_layout, circuit.final_layout


def _watch_qiskit(circuit: Any, passes: Any, trail: _Trail) -> None:
    from qiskit.transpiler import PassManager, PropertySet
    from qiskit.transpiler.passes import ApplyLayout

    from .read.sdk.qiskit_circuit import layouts_of

    if not isinstance(manager := passes, PassManager):
        manager = PassManager(_listed(passes, "qiskit.passmanager", "GenericPass", "a PassManager or Qiskit passes"))
    circuit = circuit.copy()
    circuit._layout = None  # the passes take its wires as they are
    trail.start(circuit)
    applied, chosen = False, None

    def reading(dag: Any, properties: Any, name: str, laid_out: bool) -> Circuit:
        result = trail.read(dag, f"after {name}")
        if not laid_out:
            indices = {qubit: index for index, qubit in enumerate(dag.qubits)}
            properties = PropertySet(properties, layout=None, original_qubit_indices=indices)
        if (layout := _transpile_layout(dag, properties)) is not None:
            result.initial_layout, result.final_layout = layouts_of(layout, result)
        return result

    def after(pass_: Any, dag: Any, property_set: Any, count: int, **_: object) -> None:
        """One pass chooses a layout and a later one applies it. In between, the wires are still the virtual qubits."""
        nonlocal applied, chosen
        layout = property_set["layout"]
        earlier, chosen = chosen, None if layout is None else layout.get_virtual_bits().copy()
        if chosen is None:
            guesses = [False]
        elif applied or isinstance(pass_, ApplyLayout) or not chosen.keys() >= set(dag.qubits):
            guesses = [True]
        elif pass_.is_transformation_pass and len(chosen) == dag.num_qubits() > max(chosen.values(), default=0):
            guesses = [chosen != earlier, chosen == earlier]  # nothing says whether this pass applied it
        else:
            guesses = [False]
        readings = [reading(dag, property_set, pass_.name(), guess) for guess in guesses]
        applied = guesses[readings.index(trail.step(pass_.name(), count, readings))]

    manager.run(circuit, callback=after)


def _transpile_layout(dag: Any, properties: Any) -> Any:
    """The layout that Qiskit would give the circuit if the pipeline ended here, or None."""
    from qiskit.transpiler import Layout, PassManager, PropertySet, TranspileLayout

    if hasattr(TranspileLayout, "from_property_set"):
        return TranspileLayout.from_property_set(dag, properties)
    ending = PassManager()  # in Qiskit 2.0 only a pass manager can tell, and it edits the properties as it does
    ending.property_set = own = PropertySet(properties)
    if own["virtual_permutation_layout"] is not None:
        own["virtual_permutation_layout"] = own["virtual_permutation_layout"].copy()
    own["original_qubit_indices"] = indices = dict(own["original_qubit_indices"] or {})
    virtual = {} if own["layout"] is None else own["layout"].get_virtual_bits()
    for qubit in [*filter(virtual.__contains__, dag.qubits), *virtual]:  # ancillas have no index until ApplyLayout
        indices.setdefault(qubit, len(indices))
    ending._finalize_layouts(dag)
    if own["layout"] is None and own["final_layout"] is None:
        return None
    initial = Layout(dict(enumerate(dag.qubits))) if own["layout"] is None else own["layout"]
    return TranspileLayout(initial, indices, own["final_layout"], None, list(dag.qubits))


def _watch_tket(circuit: Any, passes: Any, trail: _Trail) -> None:
    from pytket.predicates import CompilationUnit

    def opened(steps: Sequence[Any]) -> Iterator[Any]:
        for step in steps:
            yield from opened(step.get_sequence()) if hasattr(step, "get_sequence") else [step]

    unit = CompilationUnit(circuit)
    trail.start(unit)
    for index, step in enumerate(opened(_listed(passes, "pytket.passes", "BasePass", "TKET passes"))):
        step.apply(unit)
        name = _tket_name(step)
        trail.step(name, index, [trail.read(unit, f"after {name}")])


def _tket_name(step: Any) -> str:
    try:
        description = step.to_dict()
    except RuntimeError:  # some passes cannot be serialised
        return type(step).__name__
    details = description[description["pass_class"]]
    return str(details.get("label") or details.get("name") or description["pass_class"])


def _listed(passes: Any, module: str, base: str, wanted: str) -> list[Any]:
    steps = list(passes) if hasattr(passes, "__iter__") else [passes]
    for step in steps:
        if not is_a(step, module, base):
            raise InputError(f"a {type(step).__name__} is not a pass for this circuit", f"Give {wanted}.")
    return steps
