"""qcheck's light named tuple against the standard one."""

import copy
import pickle
import typing

import pytest

from qcheck import hints


class Light(hints.NamedTuple):
    first: int
    second: str = "b"
    third: tuple = ()


class Standard(typing.NamedTuple):
    first: int
    second: str = "b"
    third: tuple = ()


@pytest.mark.parametrize("values", [(), (1,), (1, "x"), (1, "x", (2,)), (1, 2, 3, 4)])
@pytest.mark.parametrize("named", [{}, {"first": 5}, {"third": 7}, {"third": 7, "first": 5}, {"other": 0}])
def test_it_takes_and_refuses_the_same_arguments(values, named):
    try:
        expected = Standard(*values, **named)
    except TypeError:
        with pytest.raises(TypeError):
            Light(*values, **named)
        return
    made = Light(*values, **named)
    assert (made.first, made.second, made.third) == expected and made._asdict() == expected._asdict()
    assert repr(made) == repr(expected).replace("Standard", "Light")
    assert made._replace(second="z") == expected._replace(second="z")
    for twin in pickle.loads(pickle.dumps(made)), copy.deepcopy(made), Light._make(expected):
        assert type(twin) is Light and twin == made


def test_it_is_read_only():
    for name in "first", "other":
        with pytest.raises(AttributeError):
            setattr(Light(1), name, 2)
    with pytest.raises(TypeError):
        Light(1)._replace(other=2)
