"""The error for input that the user can correct."""

from devices.hints import Hinted
from devices.problems import Problem


class InputError(Exception):
    """Bad input. The message is one line that names the file or device, and the cause."""

    def __init__(self, subject: object, cause: object) -> None:
        is_value = isinstance(cause, Hinted | Problem)  # which must keep what it knows
        super().__init__(str(subject), cause if is_value and "\n" not in str(cause) else " ".join(str(cause).split()))

    @property
    def cause(self) -> str:
        cause: str = self.args[1]
        return cause

    def __str__(self) -> str:
        return f"{self.args[0]}: {self.cause}"
