"""Faults in a user's tables, gathered so that they can be mended in one go."""

from dataclasses import dataclass

from distopt.core.errors import InputError

MOST_FAULTS_SHOWN = 100


@dataclass(frozen=True)
class Fault:
    """`legible` marks a value that could be read, but breaks a range, a key or a reference."""

    origin: str
    message: str
    row: int | None = None
    column: str | None = None
    legible: bool = False

    def __str__(self) -> str:
        row = f", row {self.row}" if self.row else ""
        column = f", column {self.column}" if self.column else ""
        return f"{self.origin}{row}{column}: {self.message}"


class TableError(InputError):
    def __init__(self, faults: list[Fault]) -> None:
        super().__init__(faults)
        self.faults = sorted(faults, key=lambda fault: (fault.origin, fault.row or 0))

    def __str__(self) -> str:
        count = len(self.faults)
        lines = [f"{count} fault{'s' if count > 1 else ''} in the tables:"]
        lines += [f"  {fault}" for fault in self.faults[:MOST_FAULTS_SHOWN]]
        if count > MOST_FAULTS_SHOWN:
            lines.append(f"  ... and {count - MOST_FAULTS_SHOWN} more.")
        return "\n".join(lines)
