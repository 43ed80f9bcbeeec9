"""The result of a check, and its JSON form (schema 1)."""

from __future__ import annotations

from collections.abc import Mapping

from .hints import Any, NamedTuple
from .verdict import Verdict

SCHEMA = 1


class Record:
    """Read-only fields, declared by annotation. Not a tuple, so that a later release can add one."""

    def __init__(self, **fields: Any) -> None:
        names = type(self).__annotations__
        if unknown := fields.keys() - names:
            raise TypeError(f"unknown fields {sorted(unknown)}")
        self.__dict__.update({name: fields[name] if name in fields else getattr(type(self), name) for name in names})

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is read-only")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in vars(self).items())})"

    def to_dict(self) -> dict[str, Any]:
        return {name: _plain(value) for name, value in vars(self).items()}

    @classmethod
    def _known(cls, data: Mapping[str, Any]) -> dict[str, Any]:
        return {name: _frozen(value) for name, value in data.items() if name in cls.__annotations__}


class Displayed(Record):
    """A record that users look at. Reports are built on records, so report/display.py is found by name, when needed."""

    def _display(self, form: str) -> str:
        from importlib import import_module

        return str(getattr(import_module("qcheck.report.display"), form)(self))

    def __repr__(self) -> str:
        return self._display("line")

    def __str__(self) -> str:
        return self._display("report")

    def _repr_html_(self) -> str:
        return self._display("html")


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, DrawnGate):
        return {name: _plain(part) for name, part in value._asdict().items()}
    if isinstance(value, Verdict):
        return value.value
    if isinstance(value, dict):
        return {name: _plain(part) for name, part in value.items()}
    if isinstance(value, complex):
        return [value.real, value.imag]
    return [_plain(part) for part in value] if isinstance(value, tuple) else value


def _frozen(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _frozen(part) for name, part in value.items()}
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


class DrawnGate(NamedTuple):
    """A gate near a fault, with enough to draw it. `label` is its base gate and angles, as in rz(pi/4)."""

    label: str
    controls: tuple[int, ...]
    targets: tuple[int, ...]
    line: int
    inside: bool  # part of the fault, not its context


class Fault(Record):
    """Where the circuits stop matching: a place in the candidate, with the same place in the `original`."""

    file: str
    line_start: int
    line_end: int
    qubits: tuple[int, ...]  # wires of this file
    indexed: bool = False  # the lines are indices of an SDK object's instructions
    statements: tuple[tuple[int, str], ...] = ()  # (line, text) of the statements on those wires
    gates: tuple[DrawnGate, ...] = ()
    distance: float | None = None  # of this fault alone
    isolated: bool = True  # the circuits match again afterwards; if not, this is only where matching stopped
    original: Fault | None = None
    same_as_previous: bool = False  # it is another place where the fault before it in the list could lie

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Fault:
        fields = cls._known(data)
        fields["gates"] = tuple(DrawnGate(*(_frozen(g[n]) for n in DrawnGate._fields)) for g in data.get("gates", ()))
        fields["original"] = cls.from_dict(data["original"]) if data.get("original") else None
        return cls(**fields)


class Witness(Record):
    """A product input that shows the difference. Its leftmost character is qubit 0."""

    input: str  # characters 01+-rl: the original's qubits, then the extra wires unless they hold 0
    overlap: float | None = None  # |<U0 psi|U1 psi>|
    outcome: str | None = None  # measured circuits: a value for each bit, or x for either
    remaining: str | None = None  # with the outcome: a state for each unmeasured qubit, or x for any
    probabilities: tuple[float, float] | None = None  # of finding both, in the original and in the candidate
    parameters: dict[str, float] | None = None


class Result(Displayed):
    """True when the verdict is "equivalent". What is unknown is None."""

    verdict: Verdict
    original: str
    candidate: str
    exact: bool = False
    method: str | None = None
    distance_bound: tuple[float, float] = (0.0, 2.0)
    tolerance: float = 0.0
    tolerance_origin: str = ""  # how it was made up, in words
    trace: complex | None = None
    exact_trace: str | None = None
    global_phase: float | None = None
    initial_layout: tuple[int, ...] | None = None
    final_layout: tuple[int, ...] | None = None
    layout_inferred: bool = False
    faults: tuple[Fault, ...] = ()
    witness: Witness | None = None
    accepting_flags: tuple[str, ...] = ()  # command-line words that together turn this failure into a pass
    notes: tuple[str, ...] = ()
    steps: tuple[dict[str, Any], ...] = ()  # {"step": name, and the sizes that it left}
    seconds: float = 0.0
    question: dict[str, Any] | None = None  # what was asked: see docs/reports.md

    def __bool__(self) -> bool:
        return self.verdict == Verdict.EQUIVALENT

    def to_dict(self) -> dict[str, Any]:
        """The object that `--format json` prints."""
        return {"schema": SCHEMA, **super().to_dict()}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Result:
        """Reads a stored JSON report back."""
        fields = cls._known(data)
        fields["verdict"] = Verdict(data["verdict"])
        fields["trace"] = complex(*data["trace"]) if data.get("trace") else None
        fields["faults"] = tuple(map(Fault.from_dict, data.get("faults") or ()))
        fields["witness"] = Witness(**Witness._known(data["witness"])) if data.get("witness") else None
        return cls(**fields)
