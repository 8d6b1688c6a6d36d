"""The exceptions. The native module raises them too."""


class Error(Exception):
    """Any error of qref's."""


class InputError(Error, ValueError):
    """The input is malformed, outside the model's domain, or past a size limit."""


class NotProven(Error, ArithmeticError):
    """No digits were proven. For a function of your own, `file` and `line` say where the proof ended."""

    def __init__(self, reason: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(reason, file, line)
        self.reason = reason
        self.file = file
        self.line = line

    def __str__(self) -> str:
        return self.reason if self.file is None else f"{self.file}, line {self.line}: {self.reason}"


class InternalError(Error, RuntimeError):
    """A fault in qref itself."""


class Abandoned(BaseException):
    """Ends one run of a user's function. `except Exception` lets it pass."""
