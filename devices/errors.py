"""The error for input that the user can correct."""


class InputError(Exception):
    """Bad input. The message is one line that names the file or device, and the cause."""

    def __init__(self, subject: object, cause: object) -> None:
        super().__init__(str(subject), " ".join(str(cause).split()))

    @property
    def cause(self) -> str:
        return str(self.args[1])

    def __str__(self) -> str:
        return f"{self.args[0]}: {self.cause}"
