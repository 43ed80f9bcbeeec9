"""The contents of gates that are given by a matrix, a list or a word. Special cases are as likely as general ones."""

from __future__ import annotations

from functools import reduce
from random import Random
from typing import Any

import numpy as np


def turns(seed: int, count: int) -> list[float]:
    """Angles: arbitrary, multiples of a quarter turn, or mostly alike."""
    random = Random(seed)
    if seed % 3 == 0:
        return [round(random.uniform(-7, 7), 2) for _ in range(count)]
    choices = [np.pi * k / 2 for k in range(-2, 5)] if seed % 3 == 1 else [0.0, round(random.uniform(-7, 7), 2)]
    return [random.choice(choices) for _ in range(count)]


def shuffled(seed: int, count: int) -> list[int]:
    return Random(seed).sample(range(count), count)


def pauli_word(seed: int, length: int) -> str:
    return "".join(Random(seed).choices("XYZI", (3, 3, 3, 1), k=length))


def unitary(seed: int, qubits: int) -> Any:
    """Dense, a product, diagonal, a permutation with phases, or controlled."""
    size, family = 2**qubits, seed // 3 % 5
    if family == 1 and qubits > 1:
        return reduce(np.kron, [unitary(seed + 7 * k, 1) for k in range(qubits)])
    if family in (2, 3):
        diagonal = np.diag(np.exp(1j * np.array(turns(seed, size))))
        return diagonal if family == 2 else diagonal[shuffled(seed, size)]
    if family == 4 and qubits > 1:
        return np.kron(np.diag([1, 0]), np.eye(size // 2)) + np.kron(np.diag([0, 1]), unitary(seed + 4, qubits - 1))
    real, imaginary = np.random.default_rng(seed).normal(size=(2, size, size))
    return np.linalg.qr(real + 1j * imaginary)[0]
