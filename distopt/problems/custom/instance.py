"""An encoding with its cost function."""

from dataclasses import dataclass

from distopt.core.errors import InputError
from distopt.problems.custom.cost import Cost
from distopt.problems.custom.encodings import Encoding, encoding_of
from distopt.tables.schema import Dataset


@dataclass(frozen=True)
class Task:
    """One that is read from tables has no function, which is enough for a report."""

    encoding: Encoding
    function: Cost | None = None

    @property
    def cost(self) -> Cost:
        if self.function is None:
            raise InputError(
                "instance: its cost function is in Python, and is never stored. "
                "Pass what distopt.define returns."
            )
        return self.function


def build_task(dataset: Dataset) -> Task:
    bounds = dataset.tables["bounds"].sort_by("gene")
    low, high = bounds["low"].to_numpy(), bounds["high"].to_numpy()
    return Task(encoding_of(dataset.settings["encoding"], low, high))
