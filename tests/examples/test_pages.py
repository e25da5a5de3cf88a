"""The tutorial runs, and the API reference is that of today's source."""

import re
import runpy

import distopt
from distopt.problems.custom.methods.steps.operators import CROSSOVERS, MUTATIONS
from tests.support import ROOT

TUTORIAL = (ROOT / "docs" / "own-problem.md").read_text()


def test_the_tutorial_runs_with_small_limits(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = "\n".join(re.findall(r"```python\n(.*?)```", TUTORIAL, re.DOTALL))
    code = re.sub(r"time_limit=\d+", 'iterations=1, cluster="inline"', code)
    exec(code.replace("trials=20", "trials=2"), names := {"__name__": "tutorial"})
    result = names["result"]
    assert names["study"].new_runs == 6
    for name in ("jobs", "fast", "batched"):
        assert distopt.check(names[name], result.solution).objective == result.objective


def test_the_tutorial_names_every_operator():
    names = {name for own in (*MUTATIONS.values(), *CROSSOVERS.values()) for name in own}
    assert names <= set(re.findall(r"`(\w+)`", TUTORIAL))


def test_the_reference_is_current():
    builder = runpy.run_path(ROOT / "docs" / "build_api.py")
    assert builder["PAGE"].read_text() == builder["page"](), "Run: python docs/build_api.py"
