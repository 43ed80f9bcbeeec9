"""Names of the standard library, for the modules that every check loads. Type checkers see the real ones.

Importing `typing` takes longer than a small check does.
"""

from __future__ import annotations

from operator import itemgetter

TYPE_CHECKING = False

if TYPE_CHECKING:
    from types import TracebackType as TracebackType
    from typing import Any as Any
    from typing import BinaryIO as BinaryIO
    from typing import NamedTuple as NamedTuple
    from typing import NoReturn as NoReturn
    from typing import Protocol as Protocol
    from typing import Self as Self
    from typing import TextIO as TextIO
else:
    Any = BinaryIO = NoReturn = Protocol = Self = TextIO = TracebackType = object

    class _Fields(tuple):
        """What `collections.namedtuple` gives, without compiling a constructor for each class."""

        __slots__ = ()

        def __new__(cls, /, *values, **named):
            if named or len(values) != len(cls._fields):
                rest = cls._tails.get(len(values))
                if rest is None or named:
                    rest = cls._rest(len(values), named)
                values += rest
            return tuple.__new__(cls, values)

        @classmethod
        def _rest(cls, given, named):
            try:
                rest = [named.pop(name) if name in named else cls._field_defaults[name] for name in cls._fields[given:]]
            except KeyError as missing:
                raise TypeError(f"{cls.__name__} needs {missing}") from None
            if named or given > len(cls._fields):
                raise TypeError(f"{cls.__name__} takes {', '.join(cls._fields)}, each once")
            return tuple(rest)

        @classmethod
        def _make(cls, values):
            return cls(*values)

        def _replace(self, /, **changes):
            changed = tuple.__new__(type(self), map(changes.pop, self._fields, self))
            if changes:
                raise TypeError(f"{type(self).__name__} has no field {', '.join(changes)}")
            return changed

        def _asdict(self):
            return dict(zip(self._fields, self, strict=True))

        def __getnewargs__(self):
            return tuple(self)

        def __repr__(self):
            return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self._asdict().items())})"

    class _MakesFields(type):
        def __new__(cls, name, _, body):
            made = type(name, (_Fields,), {**body, "__slots__": ()})
            fields = made._fields = made.__match_args__ = tuple(made.__annotations__)
            made._field_defaults = {field: body[field] for field in fields if field in body}
            defaults = tuple(made._field_defaults.values())
            made._tails = {len(fields) - len(defaults) + skip: defaults[skip:] for skip in range(len(defaults))}
            for place, field in enumerate(fields):
                setattr(made, field, property(itemgetter(place)))
            return made

    NamedTuple = type.__new__(_MakesFields, "NamedTuple", (), {})
