"""Slicer's `qt` module, over real PySide6 widgets.

Slicer binds Qt with PythonQt, whose rules differ from PySide's, and this keeps to them: a Qt property is an attribute
and cannot be called, nothing but a property can be assigned, and signals are named by their C++ signatures.
"""

import inspect
import sys

from PySide6 import QtCore, QtGui, QtWidgets


def unwrap(value):
    return value.real if isinstance(value, Wrapper) else value


def wrap(value):
    if isinstance(value, list):
        return [wrap(item) for item in value]
    return Wrapper(value) if isinstance(value, QtCore.QObject) else value


def wrap_call(function):
    return lambda *arguments: wrap(function(*map(unwrap, arguments)))


class Wrapper:
    def __init__(self, real):
        vars(self)["real"] = real

    def __eq__(self, other):
        return self.real is unwrap(other)

    def __hash__(self):
        return id(self.real)

    def __getattr__(self, name):
        if self.real.metaObject().indexOfProperty(name) >= 0:
            return wrap(self.real.property(name))
        return wrap_call(getattr(self.real, name))

    def __setattr__(self, name, value):
        if self.real.metaObject().indexOfProperty(name) < 0 or not self.real.setProperty(name, value):
            raise AttributeError(f"{type(self.real).__name__} has no property {name} that takes {value!r}")

    def connect(self, signature, slot):
        """The slot gets as many of the signal's arguments as it names."""
        index = self.real.metaObject().indexOfSignal(signature)
        assert index >= 0, f"{type(self.real).__name__} has no signal {signature}"
        named = sum(one.kind == one.POSITIONAL_OR_KEYWORD for one in inspect.signature(slot).parameters.values())
        count = min(named, self.real.metaObject().method(index).parameterCount())
        getattr(self.real, signature.split("(")[0]).connect(lambda *given: slot(*map(wrap, given[:count])))


class Class:
    def __init__(self, real):
        self.real = real

    def __call__(self, *arguments):
        return wrap_call(self.real)(*arguments)

    def __getattr__(self, name):
        member = getattr(self.real, name)
        return wrap_call(member) if inspect.isroutine(member) else member


class QFileDialog:
    """Picks the next of `answers`. PythonQt returns the path alone."""

    answers = []  # noqa: RUF012

    @classmethod
    def getOpenFileName(cls, parent, caption, folder, filters):
        return str(cls.answers.pop(0))

    getSaveFileName = getOpenFileName


class QInputDialog:
    """Types the next of `answers`. PythonQt returns the text alone."""

    answers = []  # noqa: RUF012

    @classmethod
    def getText(cls, parent, title, label):
        return cls.answers.pop(0)


def __getattr__(name):
    for module in QtCore, QtGui, QtWidgets:
        if name.startswith("Q") and hasattr(module, name):
            return Class(getattr(module, name))
    raise AttributeError(name)


sys.modules["qt"] = sys.modules[__name__]
