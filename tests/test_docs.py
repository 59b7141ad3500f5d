"""The manual is true: its commands run, its links lead somewhere, and its generated pages are fresh."""

import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from reference_pages import generated

from donghai.core.bundled import ROOT

PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/**/*.md")])
BLOCK = re.compile(r"(?:as `([\w.]+)`:\n\n)?^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# The README's commands are run by tests/projects.
WITH_COMMANDS = [page for page in PAGES if page.parent != ROOT and re.search("```(sh|python)", page.read_text("utf-8"))]


def name(page):
    return page.relative_to(ROOT).as_posix()


def anchors(page):
    """As GitHub makes them from the headings."""
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.+)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def leads_somewhere(link, page):
    file, _, anchor = link.partition("#")
    target = page.parent / file if file else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_to_a_file_and_a_heading(page):
    links = re.findall(r"\]\((?!https?:)([^)]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not leads_somewhere(link, page)] == []


def test_generated_files_are_fresh():
    stale = [file for file, text in generated().items() if (ROOT / file).read_text(encoding="utf-8") != text]
    assert stale == [], "run scripts/generate"


@pytest.mark.parametrize("page", WITH_COMMANDS, ids=name)
def test_commands_run(page, tmp_path):
    """A page's `sh` and `python` blocks, in order; a block after "as `name`:" is saved as that file instead."""
    (tmp_path / "donghai").write_text(f'#!/bin/sh\nexec "{sys.executable}" -P -m donghai "$@"\n')
    (tmp_path / "donghai").chmod(0o755)
    path = os.pathsep.join([str(tmp_path), str(Path(sys.executable).parent), os.environ["PATH"]])
    (folder := tmp_path / "work").mkdir()
    for file, language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        if file:
            (folder / file).write_text(code, encoding="utf-8")
        elif command := {"sh": ["bash", "-euc"], "python": [sys.executable, "-c"]}.get(language):
            done = subprocess.run([*command, code], cwd=folder, env=os.environ | {"PATH": path}, capture_output=True)
            assert done.returncode == 0, code + done.stderr.decode()


@pytest.mark.parametrize(
    "script", sorted([*ROOT.glob("validation/[a-z]*.py"), *ROOT.glob("benchmarks/[a-z]*.py")]), ids=name
)
def test_the_scripts_behind_the_figures_still_load(script, monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    assert callable(import_module(f"{script.parent.name}.{script.stem}").run)
