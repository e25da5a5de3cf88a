"""The manual's commands and Python run as written, but inline and with short limits."""

import re
import shlex

import pytest

import distopt
from distopt.cli.main import run
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("cluster/*.md"))]
TESTED_APART = {"own-problem.md", "api.md"}
FIRST_PLAN = {"stop.target": 1e30}
SHORTER = {
    "solve": FIRST_PLAN,
    "replan": FIRST_PLAN,
    "sweep": {"time_limit": 0.2},
    "tune": {"time_limit": 0.05, "trials": 2},
}


def blocks(page, language):
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    return [text for kind, text in found if kind == language and page.name not in TESTED_APART]


def commands(page):
    lines = "".join(blocks(page, "")).replace("\\\n", " ").splitlines()
    found = (re.search(r"(?:^| )distopt ([a-z]+ +\w+=.*)", line) for line in lines)
    return [shlex.split(match[1], comments=True) for match in found if match]


def shortened(command, *words):
    keys = dict(word.split("=", 1) for word in words if not word.startswith("cluster"))
    if keys.get("experiment") == "NAME":
        keys |= {"experiment": next(ROOT.glob("experiments/studies/*.yaml")).stem, "dry_run": True}
    elif command in SHORTER:
        keys |= SHORTER[command] | {"cluster": "inline"}
    return [command, *(f"{key}={value}" for key, value in keys.items())]


def short_call(name, function):
    def call(*arguments, **keys):
        keys |= {"cluster": "inline"} | (SHORTER[name] if name == "tune" else {"time_limit": 0.5})
        return function(*arguments, **keys)

    return call


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if commands(page) or blocks(page, "python")],
    ids=lambda page: str(page.relative_to(ROOT)),
)
def test_a_pages_commands_and_python_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text()
    for name in set(re.findall(r'(?:instance=|")([\w-]+\.xlsx)', text)):
        if f"out={name}" not in text:  # the reader's own file
            distopt.convert(distopt.generate("mill", size="small", seed=ord(name[0])), name)
    for words in commands(page):
        assert run(shortened(*words)) == 0, words
    for name in SHORTER:
        monkeypatch.setattr(distopt, name, short_call(name, getattr(distopt, name)))
    for code in blocks(page, "python"):
        exec(code, {"distopt": distopt})


def anchors(page):
    heads = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", head).lower().replace(" ", "-") for head in heads}


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert not broken
