"""`method=auto`."""

from dataclasses import dataclass, fields

from distopt.core.run import Run
from distopt.problems.custom.encodings import Encoding, Real
from distopt.problems.custom.instance import Task
from distopt.problems.custom.methods.anneal import Anneal
from distopt.problems.custom.methods.cma import Cma
from distopt.problems.custom.methods.de import De
from distopt.problems.custom.methods.island import Outlook, Searcher
from distopt.problems.custom.methods.method import OnIslands
from distopt.problems.custom.methods.steps.state import DE, new_cloud
from distopt.runtime.pool import Pool

MOST_GENES_FOR_CLOUDS = 200
CLOUDS_SHARE = 0.6  # of the run


@dataclass(frozen=True)
class Auto(Anneal, De):
    """Annealing, or for real genes first CMA-ES and then differential evolution."""

    def prepare(self, task: Task) -> None:
        self._chosen(task).prepare(task)

    def solve(self, task: Task, run: Run, pool: Pool[Task]) -> None:
        self._chosen(task).solve(task, run, pool)

    def _chosen(self, task: Task) -> OnIslands:
        for_reals = CmaThenDe if task.encoding.size <= MOST_GENES_FOR_CLOUDS else De
        kind = for_reals if isinstance(task.encoding, Real) else Anneal
        return kind(**{field.name: getattr(self, field.name) for field in fields(kind)})


@dataclass(frozen=True)
class CmaThenDe(Cma, De):
    """One follows slanted valleys, and the other finds far ones. A cloud may finish its work."""

    def steer(self, island: Searcher, encoding: Encoding, outlook: Outlook) -> None:
        dials = island.dials
        if dials["settled"] and outlook.share > CLOUDS_SHARE / 2:
            dials["method"], dials["turn"], dials["settled"] = DE, 0, 0
            island.state = island.state._replace(cloud=new_cloud(0, 0))
        if dials["method"] == DE:
            De.steer(self, island, encoding, outlook)
        else:
            share, evaluations = outlook.share / CLOUDS_SHARE, outlook.evaluations * CLOUDS_SHARE
            Cma.steer(self, island, encoding, Outlook(share, evaluations, outlook.batch))
