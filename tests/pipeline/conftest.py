import shutil

import pytest
from filelock import FileLock
from support.projects import run, write_project


@pytest.fixture(scope="session")
def finished(tmp_path_factory, request):
    """A project of three stocks that has been run once, for all of pytest's workers. Do not change it."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if hasattr(request.config, "workerinput") else base
    folder = base / "渔业 data {1} $x"
    with FileLock(base / "finished.lock"):
        if not (folder / "out" / "manifest.json").exists():
            run(write_project(folder), "--cores", "2")
    return folder


@pytest.fixture
def project(finished, tmp_path):
    """A copy of it, results included."""
    return shutil.copytree(finished, tmp_path / finished.name)
