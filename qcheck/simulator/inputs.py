"""Which inputs to try."""

from __future__ import annotations

from collections.abc import Iterator

from ..native.peel import Peel
from ..question.comparison import Comparison


def characters(seed: int, alphabet: str, count: int) -> str:
    """Seeded choices. The `random` module would cost more to import than most checks take."""
    state, chosen = seed * 2654435761 + 1, []
    for _ in range(min(count, 251)):
        state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
        chosen.append(alphabet[(state >> 33) % len(alphabet)])
    return ("".join(chosen) * (count // 251 + 1))[:count]


def inputs(peel: Peel, comparison: Comparison, uniform: bool) -> Iterator[str]:
    """Product inputs, likeliest first. Extra wires all hold the same state, so their order cannot matter.

    With `uniform` the qubits all do too, so that the initial layout cannot matter.
    """
    width, seen = comparison.width, set()
    qubits = comparison.extra.start if comparison.extra else width
    for turn in range(6 if uniform else 36):
        if uniform:
            own = "0+1r-l"[turn] * qubits
        elif turn % 3 == 0:
            own = characters(turn, "01+-rl", qubits)
        else:
            # States that stay classical keep the simulation narrow. Phases need a few wires in superposition.
            alphabet = ("01", "1", "0111")[turn // 3 % 3]
            own = peel.classical_input(characters(turn, alphabet, width) if turn > 1 else "0" * width)[:qubits]
            if turn % 3 == 2 and turn > 3:
                spread = characters(turn + 99, "x" * max(2, (qubits - len(comparison.zero)) // 6) + "+r", qubits)
                own = "".join(kept if new == "x" else new for kept, new in zip(own, spread, strict=True))
        spare = "0+1r-l"[turn] if uniform else "0" if turn < 4 else "1+0r"[turn % 4]
        product = list((own + spare * len(comparison.extra)).ljust(width, "0"))
        for wire in comparison.zero:
            product[wire] = "0"
        if (text := "".join(product)) not in seen:
            seen.add(text)
            yield text
