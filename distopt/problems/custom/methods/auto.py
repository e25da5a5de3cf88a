"""`method=auto`."""

from dataclasses import dataclass, fields

from distopt.core.run import Run
from distopt.problems.custom.encodings import Real
from distopt.problems.custom.instance import Task
from distopt.problems.custom.methods.anneal import Anneal
from distopt.problems.custom.methods.de import De
from distopt.problems.custom.methods.method import OnIslands
from distopt.runtime.pool import Pool


@dataclass(frozen=True)
class Auto(Anneal, De):
    """Differential evolution for real genes, and annealing for the others."""

    def prepare(self, task: Task) -> None:
        self._chosen(task).prepare(task)

    def solve(self, task: Task, run: Run, pool: Pool[Task]) -> None:
        self._chosen(task).solve(task, run, pool)

    def _chosen(self, task: Task) -> OnIslands:
        kind = De if isinstance(task.encoding, Real) else Anneal
        return kind(**{field.name: getattr(self, field.name) for field in fields(kind)})
