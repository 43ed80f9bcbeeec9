"""The SDKs' own passes that change a circuit's meaning on purpose. docs/pytest.md lists them for users."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .allowances import EXEMPT, ROUNDS, STRICT, PassAllowance

FROM_ZERO = PassAllowance({"inputs": "zero"})
BITS_ONLY = PassAllowance({"ignore_unmeasured": True})
ALTERING_SYNTHESIS = ("approximation_degree", "upto_clifford", "reverse_qubits")  # options of Qiskit's plugins
EXACT_THRESHOLD = 1e-6  # a threshold above this asks for an approximation


def _table(*rows: tuple[PassAllowance, str]) -> dict[str, PassAllowance]:
    return {name: allowance for allowance, names in rows for name in names.split()}


QISKIT = _table(
    (EXEMPT, "LightCone FilterOpNodes LayoutTransformation RemoveFinalMeasurements RemoveFinalReset"),
    (EXEMPT, "SolovayKitaev SynthesizeRZRotations"),
    (EXEMPT, "LocalNoisePass ConvertISAToClifford"),  # Aer's and the IBM runtime's
    (FROM_ZERO, "RemoveResetInZeroState HoareOptimizer"),
    (BITS_ONLY, "OptimizeSwapBeforeMeasure"),
    (ROUNDS, "UnitarySynthesis TwoQubitPeepholeOptimization Split2QUnitaries ConsolidateBlocks MinimumPoint"),
    (ROUNDS, "RemoveIdentityEquivalent CommutativeCancellation CommutativeInverseCancellation CommutativeOptimization"),
    (ROUNDS, "Optimize1qGates Optimize1qGatesDecomposition Optimize1qGatesSimpleCommutation TemplateOptimization"),
    (ROUNDS, "SubstitutePi4Rotations LitinskiTransformation"),
    (ROUNDS, "HighLevelSynthesis Decompose Unroll3qOrMore UnrollCustomDefinitions BasisTranslator"),  # of matrices
)
TKET = _table(
    (EXEMPT, "RoundAngles RemoveDiscarded SimplifyMeasured"),
    (FROM_ZERO, "SimplifyInitial"),
    (FROM_ZERO.joined(BITS_ONLY), "ContextSimp"),
    (BITS_ONLY, "CliffordPushThroughMeasures"),
)
CIRQ = _table(
    (EXEMPT, "defer_measurements dephase_measurements drop_terminal_measurements RandomizedMeasurements"),
    (EXEMPT, "DepolarizingNoiseTransformer CalibrationTransformer StrategyExecutorTransformer"),
    (EXEMPT, "symbolize_single_qubit_gates_by_indexed_tags"),
    (BITS_ONLY, "lightcone_filter"),
    (ROUNDS, "drop_negligible_operations eject_z eject_phased_paulis optimize_for_target_gateset"),
    (ROUNDS, "merge_single_qubit_gates_to_phased_x_and_z merge_single_qubit_gates_to_phxz"),
    (ROUNDS, "merge_single_qubit_moments_to_phxz add_dynamical_decoupling"),
)


def for_qiskit(pass_: Any) -> PassAllowance:
    """A subclass is allowed what Qiskit's class is. A namesake from elsewhere is not."""
    names = [kind.__name__ for kind in type(pass_).__mro__ if kind.__module__.startswith("qiskit")]
    settings = {name.lstrip("_"): value for name, value in vars(pass_).items()}
    if settings.get("fake_run"):  # a router that only works out where the qubits would end
        return EXEMPT
    allowance = next((QISKIT[name] for name in names if name in QISKIT), STRICT)
    if allowance.rounds and "ConsolidateBlocks" not in names and _qiskit_approximates(settings):
        return EXEMPT
    if "HighLevelSynthesis" in names and settings.get("qubits_initially_zero", True):
        return allowance.joined(FROM_ZERO)
    return allowance


def _qiskit_approximates(settings: Mapping[str, Any]) -> bool:
    degree = settings.get("approximation_degree", 1.0)  # None goes by the target's error rates
    if degree is None or degree < 1 or settings.get("requested_fidelity", 1.0) < 1 - EXACT_THRESHOLD**2:
        return True
    if settings.get("method") in ("sk", "aqc", "gridsynth") or settings.get("fix_clifford") is False:
        return True
    config = settings.get("hls_config") or getattr(settings.get("data"), "hls_config", None)
    methods = [method for choices in getattr(config, "methods", {}).values() for method in choices]
    return any(
        any(map(options.get, ALTERING_SYNTHESIS)) or options.get("preserve_order") is False
        for options in (method[1] for method in methods if isinstance(method, tuple))
    )


def for_tket(settings: Mapping[str, Any]) -> PassAllowance:
    fidelities = [settings.get("fidelity"), *(settings.get("fidelities") or {}).values()]
    return EXEMPT if any(each not in (None, 1) for each in fidelities) else TKET.get(settings["name"], STRICT)


def for_cirq(name: str, keywords: Mapping[str, Any]) -> PassAllowance:
    allowance = CIRQ.get(name, STRICT)
    thresholds = keywords.get("atol"), getattr(keywords.get("gateset"), "atol", None)
    return EXEMPT if allowance.rounds and any((each or 0) > EXACT_THRESHOLD for each in thresholds) else allowance
