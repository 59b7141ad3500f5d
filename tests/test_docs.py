"""The manual is true: its commands run, its links lead somewhere, and its generated pages are fresh."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from reference_pages import generated

from donghai.core.bundled import ROOT

PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/**/*.md")])
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_to_a_file(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_generated_files_are_fresh():
    stale = [file for file, text in generated().items() if (ROOT / file).read_text(encoding="utf-8") != text]
    assert stale == [], "run scripts/generate"


@pytest.mark.parametrize(
    "page", [p for p in PAGES if p.parent != ROOT and BLOCK.search(p.read_text("utf-8"))], ids=name
)
def test_commands_run(page, tmp_path):
    """A page's `sh` and `python` blocks, in order. The README's commands are those of the acceptance tests."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        command = ["bash", "-euc", code] if language == "sh" else [sys.executable, "-c", code]
        done = subprocess.run(command, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True)
        assert done.returncode == 0, code + done.stderr
