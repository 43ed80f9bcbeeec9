"""The stand-ins for the caches of `functools`."""

from itertools import count

from qcheck.caching import cached_property, remembered


def test_a_property_is_computed_once_for_each_object():
    numbers = count()

    class Ticket:
        @cached_property
        def number(self):
            return next(numbers)

    first, second = Ticket(), Ticket()
    assert [first.number, second.number, first.number, second.number] == [0, 1, 0, 1]


def test_results_are_remembered_until_there_are_too_many():
    calls = []
    square = remembered(2)(lambda number: calls.append(number) or number**2)
    assert list(map(square, [0, 2, 0, 2, 3, 0])) == [0, 4, 0, 4, 9, 0]
    assert calls == [0, 2, 3, 0]
