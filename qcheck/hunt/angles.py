"""Angles at which compilers go wrong, and plainer ones to put in their place."""

from __future__ import annotations

import math
from fractions import Fraction
from random import Random

from ..circuit.angle import Angle, Symbol

SYMBOLS = [Symbol(name) for name in ("alpha", "beta", "delta")]
PLAIN = [Angle(Fraction(quarters, 4)) for quarters in (0, 4, 2, 1, -2, 8, -4, 6, 12)] + [Angle(radians=1.0)]
MIXED = Angle(Fraction(1), 1.0)  # a sum may be what a parser gets wrong
ANGLE_STYLES = ("quarters", "eighths", "periods", "beside", "beyond", "small", "any")


def draw_angle(random: Random, style: str) -> Angle:
    if style == "quarters":
        return Angle(Fraction(random.randint(-4, 8), 2))
    if style == "eighths":
        return Angle(Fraction(random.randint(-9, 17), random.choice((4, 4, 4, 8, 3))))
    if style == "periods":
        return Angle(Fraction(random.choice((0, 1, -1, 2, -2, 2, 3, 4, -4, 6, 8))))
    if style == "beside":
        return draw_angle(random, random.choice(("periods", "quarters")))._replace(radians=_little(random))
    if style == "small":
        return Angle(radians=_little(random))
    reach = random.choice((7, 13, 26, 300)) if style == "beyond" else math.pi
    return Angle(radians=round(random.uniform(-reach, reach), 3))


def _little(random: Random) -> float:
    return random.choice((1, -1)) * float(f"1e-{random.choice((1, 2, 2, 3, 3, 4, 5, 6, 9, 12))}")


def draw_symbolic(random: Random, offset: Angle) -> Angle:
    symbols = sorted(random.sample(SYMBOLS, random.choice((1, 1, 1, 2))))
    if len(symbols) == 2 and random.random() < 0.3:
        symbols = [Symbol("*", tuple(Angle(form=((symbol, Fraction(1)),)) for symbol in symbols))]
    form = tuple((symbol, Fraction(random.choice((2, 2, 2, -2, 4, 1)), 2)) for symbol in symbols)
    return (offset if random.random() < 0.3 else Angle())._replace(form=form)


def nearly_opposite(random: Random, angle: Angle) -> Angle:
    """What cancels it: exactly, nearly, or up to a half or a whole period."""
    opposite = angle.scaled(-1)
    turns, little = random.choice((0, 0, 0, 1, 2, 2, 4)), random.choice((0.0, 0.0, 0.0, _little(random)))
    return opposite._replace(pi=opposite.pi + turns, radians=opposite.radians + little)


def plainer_angles(angle: Angle | None) -> list[Angle]:
    """Plainest first. Each is plainer than the angle, so taking them again and again comes to an end."""
    if angle is None:
        return PLAIN
    if angle in PLAIN:
        return PLAIN[: PLAIN.index(angle)]
    if angle.form:
        bare = Angle(form=((SYMBOLS[0], Fraction(1)),))
        terms = [Angle(form=((symbol, Fraction(1)),)) for symbol, _ in angle.form if not symbol.arguments]
        return [*PLAIN[:4], PLAIN[-1], *(each for each in terms or [bare] if each != angle)]
    if not angle.radians and angle.pi.denominator <= 8:
        return PLAIN
    if angle == MIXED:
        return PLAIN
    value = angle.value()
    quarter = Angle(Fraction(round(value / math.pi * 4), 4))
    rounded = [Angle(radians=float(f"{value:.{digits}g}")) for digits in (1, 2, 4)]
    return [
        *PLAIN,
        quarter,
        *[MIXED] * bool(angle.pi and angle.radians),
        *(rounded[: rounded.index(angle)] if angle in rounded else rounded),
    ]
