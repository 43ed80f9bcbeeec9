"""A Qiskit circuit between two passes, with the layout that the property set gives it."""

from __future__ import annotations

from copy import copy
from typing import Any

from qiskit.converters import dag_to_circuit
from qiskit.transpiler import Layout, PassManager, PropertySet, TranspileLayout

LAYOUTS = ("layout", "post_layout", "final_layout", "virtual_permutation_layout")


class Snapshot:
    """One pass chooses a layout and a later one applies it. The property set does not say whether that has happened."""

    def __init__(self, dag: Any, properties: Any) -> None:
        self.circuit, self._wires = dag_to_circuit(dag), dag.copy_empty_like()
        self.properties = PropertySet(num_input_qubits=properties.get("num_input_qubits"))
        for key in (*LAYOUTS, "original_qubit_indices"):
            if properties.get(key) is not None:
                self.properties[key] = properties[key].copy()
        self.chosen = self._places("layout")
        self.permutations = self._places("final_layout"), self._places("virtual_permutation_layout")

    def _places(self, key: str) -> dict[Any, int] | None:
        return None if self.properties[key] is None else dict(self.properties[key].get_virtual_bits())

    @property
    def surely_applied(self) -> bool:
        """The layout places other qubits than the circuit has."""
        return self.chosen is not None and not self.chosen.keys() >= set(self.circuit.qubits)

    @property
    def possibly_applied(self) -> bool:
        if self.chosen is None or self.surely_applied:
            return self.surely_applied
        return bool(len(self.chosen) == self.circuit.num_qubits > max(self.chosen.values(), default=0))

    def placed(self, applied: bool) -> Any:
        """The circuit that Qiskit would return if the pipeline ended here. A layout that is not applied is left out."""
        properties = PropertySet(self.properties)
        if not applied:
            properties.update(layout=None, original_qubit_indices={q: k for k, q in enumerate(self.circuit.qubits)})
        elif properties["original_qubit_indices"] is None:  # no pass manager has filled it in
            properties["original_qubit_indices"] = {qubit: k for k, qubit in enumerate(self.chosen or ())}
        if properties["num_input_qubits"] is None:
            properties["num_input_qubits"] = len(self.permutations[1] or self.circuit.qubits)
        circuit = copy(self.circuit)
        circuit._layout = _transpile_layout(self._wires, properties)
        return circuit


def _transpile_layout(dag: Any, properties: Any) -> Any:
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
    return TranspileLayout(initial, indices, own["final_layout"], own["num_input_qubits"], list(dag.qubits))
