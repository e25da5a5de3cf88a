"""`distopt.report` and `distopt.merge`."""

from collections.abc import Iterable
from pathlib import Path

from distopt.core.errors import InputError, require_choice, require_range
from distopt.replanning.views import PREVIOUS, ReplanViews
from distopt.runs.folder import SUMMARY, Additions
from distopt.runs.instances import Place, as_path
from distopt.runs.reopening import write_page_again
from distopt.studies.store import Store, is_study
from distopt.studies.study import PENDING, Study, sum_up


def report(run: Place, *, baseline: str | None = None, target: float | None = None) -> Path:
    """Writes the page of a run or study folder again, and gives its path.

    In a study, `baseline` is the variant that the others are set against, and `target` is the
    share above the best cost that counts as reaching it. Both are remembered.
    """
    path = as_path(run)
    if (path / SUMMARY).is_file():
        return write_page_again(path, ReplanViews() if (path / PREVIOUS).is_dir() else Additions())
    require_range("target", target, 0)
    with _existing("run", path) as store:
        if baseline is not None:
            require_choice("baseline", baseline, dict.fromkeys(e.variant for e in store.entries))
        notes = {"baseline": baseline, "target": target}
        store.enter((), (), **{key: value for key, value in notes.items() if value is not None})
        sum_up(store)
    return path / "report.html"


def merge(studies: Iterable[Place], out: Place) -> Study:
    """Copies the runs of some studies into another, which may be new or one of them."""
    others = [_existing("study", as_path(study)) for study in studies]
    with Store(as_path(out)) as store:
        for other in others:
            store.take_in(other)
        return Study(folder=store.path, results=sum_up(store), pending=PENDING.empty_table())


def _existing(key: str, path: Path) -> Store:
    if not is_study(path):
        raise InputError(f"{key}: {path} holds no results. Give the out= of an earlier command.")
    return Store(path)
