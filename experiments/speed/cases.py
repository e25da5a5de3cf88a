"""What the speed page measures."""

import csv
import json
from dataclasses import dataclass
from pathlib import Path

from experiments.benchmark import INSTANCES


@dataclass(frozen=True)
class Case:
    problem: str
    instance: str
    methods: tuple[str, ...]

    @property
    def folder(self):
        return INSTANCES / self.problem / self.instance

    @property
    def best_known(self):
        with open(self.folder.with_name("reference.csv")) as file:
            lines = {line["instance"]: line for line in csv.DictReader(file)}
        return float(lines[self.instance]["best_known"])


CASES = (
    Case("mill", "m2-t15-k16-s6", ("auto", "ga", "mip")),
    Case("density", "t52-w1000-d100", ("auto", "restriction", "mip")),
    Case("harvest", "demand80", ("auto", "branch_and_price")),
    Case("bucking", "mixedwood", ("auto", "cp_mip", "mip")),
)
# In one iteration of one island, by conf/method/. The other methods work by LPs and trees.
EVALUATIONS = {
    ("mill", "auto"): 100_000,
    ("mill", "ga"): 90,
    ("density", "auto"): 1000,
    ("bucking", "auto"): 100_000,
}


def kept(path: Path, measure):
    """Measures only if the file is missing, so that an interrupted command goes on."""
    if not path.exists():
        figures = measure()
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(figures))
    return json.loads(path.read_text())
