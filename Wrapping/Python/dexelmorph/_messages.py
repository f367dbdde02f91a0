"""The warnings and errors of the package. Each has a code, which docs/messages.md lists."""

from collections.abc import Iterable


class _Coded(Exception):
    """A message that a script can recognise without matching its text.

    code: The kind of the message, such as "empty-result". It stays the same from release to release.
    options: The ids of the options that the text mentions, such as ("pad",).
    """

    def __init__(self, text: object = "", code: str = "usage", options: Iterable[str] = ()) -> None:
        super().__init__(text)
        self.code = code
        self.options = tuple(options)


class DexelWarning(_Coded, UserWarning):
    """Something that the caller should know, such as that a mesh was open. Its `code` says what."""


class DexelError(_Coded, ValueError):
    """Bad input, or a bad value of an argument. Its `code` says what is wrong."""


class DexelMemoryError(_Coded, MemoryError):
    """The work did not fit in memory. Its `code` is "out-of-memory"."""
