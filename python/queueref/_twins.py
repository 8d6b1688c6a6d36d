"""Twins of a function and of all that it reaches, in which every float is a number of the proof.

The originals are never changed.
"""

import abc
import builtins
import collections
import copy
import enum
import functools
import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from types import CellType, FunctionType, MemberDescriptorType, MethodType, ModuleType, SimpleNamespace
from typing import Any

from ._guards import array_kind, each_of, lifted
from ._native import Number
from ._places import MARK
from ._rewrite import rewritten, writes
from ._stand_ins import stand_in

UNCHANGED = {int, bool, str, bytes, range, type(None), Number}
# Their code is not copied. It gets the numbers of the proof, and may give back no plain double.
FOREIGN = sys.stdlib_module_names | {"numpy", "scipy", "pandas", "mpmath", "numba", "queueref"}
# Python reads these from a function's globals without asking for them.
PRESET = ("__name__", "__package__", "__spec__", "__path__")
# Each class makes its own.
OF_ANY_CLASS = {"__dict__", "__weakref__", "__slots__", "_abc_impl", "__abstractmethods__"}
# Py_TPFLAGS_HEAPTYPE
IS_WRITTEN_IN_PYTHON = 1 << 9
CACHED_FUNCTION = type(functools.cache(len))


def is_foreign(namespace: Any) -> bool:
    """A module of the user's may have the name of a standard one, but is not the one that was loaded under it."""
    name = str(namespace.get("__name__"))
    loaded = getattr(sys.modules.get(name), "__dict__", None)
    return name.partition(".")[0] in FOREIGN and loaded is namespace


def is_foreign_class(kind: type) -> bool:
    return is_foreign(getattr(sys.modules.get(kind.__module__), "__dict__", {}))


class Namespace(dict[str, Any]):
    """The globals of a twin, which are made when they are first used. It holds the builtins too."""

    def __init__(self, twins: "Twins", original: dict[str, Any]) -> None:
        preset = {name: original[name] for name in PRESET if name in original}
        super().__init__(preset | {MARK: True, "__builtins__": self, "__import__": twins.imported})
        self.twins = twins
        self.original = original

    def __missing__(self, name: str) -> Any:
        source = self.original if name in self.original else vars(builtins)
        twin = self[name] = self.twins.of(source[name])
        return twin


class Module:
    """The twin of a module."""

    def __init__(self, twins: "Twins", original: ModuleType) -> None:
        self.__twins = twins
        self.__original = original

    def __getattr__(self, name: str) -> Any:
        namespace = vars(self.__original)
        if name in namespace and not is_foreign(namespace):
            return self.__twins.namespace(namespace)[name]
        twin = vars(self)[name] = self.__twins.of(getattr(self.__original, name))
        return twin


def remembering(function: Callable[..., Any]) -> Callable[..., Any]:
    """A fresh cache, as an old one may hold doubles. A number of the proof is known by its identity."""
    results: dict[Any, tuple[Any, ...]] = {}

    def remembered(*arguments: Any, **options: Any) -> Any:
        key = tuple((id(each),) if type(each) is Number else each for each in (*arguments, *options, *options.values()))
        if key not in results:
            results[key] = function(*arguments, **options), arguments, options
        return results[key][0]

    return remembered


class Twins:
    """The twins of one run. Each original has one."""

    def __init__(self) -> None:
        # The originals are kept, so that no other object takes their identity.
        self.made: dict[Any, tuple[Any, Any]] = {}

    def keep(self, original: Any, twin: Any) -> Any:
        self.made[id(original)] = original, twin
        return twin

    def of(self, original: Any) -> Any:
        kind = type(original)
        if kind in UNCHANGED:
            return original
        if isinstance(original, (float, Fraction, Decimal)):
            return lifted(original)
        if id(original) in self.made:
            return self.made[id(original)][1]
        return self.keep(original, stand_in(original) or self.make(original))

    def make(self, original: Any) -> Any:
        match original:
            case FunctionType():
                return original if is_foreign(original.__globals__) else self.function(original)
            case ModuleType():
                return Module(self, original)
            case MethodType():
                return MethodType(self.of(original.__func__), self.of(original.__self__))
            case type():
                return self.of_class(original)
            case tuple():
                return tuple.__new__(type(original), map(self.of, original)) if self.is_plain(original) else original
            case list() | collections.deque() | dict():
                return self.container(original)
            case set() | frozenset():
                return type(original)(map(self.of, original))
            case staticmethod() | classmethod():
                return type(original)(self.of(original.__func__))
            case property():
                return property(*map(self.of, (original.fget, original.fset, original.fdel)))
            case functools.cached_property():
                return property(remembering(self.of(original.func)))
            case functools.partial():
                return functools.partial(self.of(original.func), *self.of(original.args), **self.of(original.keywords))
        if type(original) is CACHED_FUNCTION:
            return remembering(self.of(original.__wrapped__))
        if array_kind(original):
            return each_of(original, self.of) if array_kind(original) in ("f", "O") else original.copy()
        if type(original).__module__.startswith("numba.") and hasattr(original, "py_func"):
            return self.of(original.py_func)
        return self.instance(original)

    @staticmethod
    def is_plain(original: tuple[Any, ...]) -> bool:
        return type(original) is tuple or hasattr(original, "_make")

    def container(self, original: Any) -> Any:
        twin = self.keep(original, copy.copy(original))
        twin.clear()
        if isinstance(original, collections.defaultdict):
            twin.default_factory = self.of(original.default_factory)
        if isinstance(original, dict):
            for key, value in original.items():
                twin[self.of(key)] = self.of(value)
        else:
            twin.extend(map(self.of, original))
        return twin

    def namespace(self, original: dict[str, Any]) -> Namespace:
        if ("globals", id(original)) not in self.made:
            self.made["globals", id(original)] = original, Namespace(self, original)
        twin: Namespace = self.made["globals", id(original)][1]
        return twin

    def imported(self, *arguments: Any, **options: Any) -> Any:
        return self.of(builtins.__import__(*arguments, **options))

    def distrust_memories(self, function: FunctionType) -> None:
        """A dict or a list that it fills may hold rounded results of earlier calls. Those stay plain doubles."""
        code = function.__code__
        stores, appended = writes(code)
        if not (stores or appended):
            return
        named = {name: function.__globals__.get(name) for name in code.co_names}
        named |= zip(code.co_freevars, map(contents, function.__closure__ or ()), strict=True)
        named |= zip(code.co_varnames[: code.co_argcount][::-1], (function.__defaults__ or ())[::-1], strict=False)
        for name, value in named.items():
            is_keyed = stores and isinstance(value, dict) and not all(isinstance(key, str) for key in value)
            if (is_keyed or (name in appended and isinstance(value, list))) and id(value) not in self.made:
                self.keep(value, copy.copy(value))

    def function(self, original: FunctionType) -> FunctionType:
        self.distrust_memories(original)
        cells = original.__closure__ or ()
        new_cells = [cell for cell in cells if id(cell) not in self.made]
        closure = tuple(
            self.made[id(cell)][1] if id(cell) in self.made else self.keep(cell, CellType()) for cell in cells
        )
        namespace = self.namespace(original.__globals__)
        twin = FunctionType(rewritten(original.__code__), namespace, original.__name__, None, closure)
        self.keep(original, twin)
        for cell in new_cells:
            self.of(cell).cell_contents = self.of(contents(cell))
        twin.__defaults__ = self.of(original.__defaults__)
        twin.__kwdefaults__ = self.of(original.__kwdefaults__)
        for name, value in vars(original).items():
            vars(twin)[name] = self.of(value)
        return twin

    def of_class(self, original: type) -> type:
        metaclass: Callable[..., type] = type(original)
        if metaclass not in (type, abc.ABCMeta) or not original.__flags__ & IS_WRITTEN_IN_PYTHON:
            return original
        if issubclass(original, (BaseException, enum.Enum, tuple)) or is_foreign_class(original):
            return original
        bases = tuple(map(self.of, original.__bases__))
        if id(original) in self.made:
            return self.of(original)  # type: ignore[no-any-return]
        first = {name: value for name, value in vars(original).items() if name in ("__module__", "__orig_bases__")}
        twin: type = self.keep(original, metaclass(original.__name__, bases, first))
        for name, member in vars(original).items():
            if name not in OF_ANY_CLASS and not isinstance(member, MemberDescriptorType):
                setattr(twin, name, member if name.startswith("__dataclass") else self.of(member))
        return twin

    def instance(self, original: Any) -> Any:
        kind = self.of(type(original))
        if kind is type(original) and kind is not SimpleNamespace:
            return original
        twin = self.keep(original, SimpleNamespace() if kind is SimpleNamespace else object.__new__(kind))
        members = (member for base in type(original).__mro__ for member in vars(base).values())
        slots = [member.__name__ for member in members if isinstance(member, MemberDescriptorType)]
        for name in [*slots, *getattr(original, "__dict__", ())]:
            is_cached = isinstance(getattr(type(original), name, None), functools.cached_property)
            if name != "__dict__" and not is_cached and hasattr(original, name):
                vars(twin)[name] = self.of(getattr(original, name))
        return twin


def contents(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return None
