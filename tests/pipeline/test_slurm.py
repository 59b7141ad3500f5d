import os
import shutil
import subprocess
import sys

import pytest
from support.projects import STOCKS, contents, donghai, write_project

from donghai.core.bundled import ROOT

SMALL = "methods: [cmsy]\nsensitivity: {default_grid: false, grids: [{axes: {seed: [2]}}]}\ndiagnostics: {peels: 1}\n"


@pytest.fixture
def slurm():
    """Only where asked for, since it starts daemons as root."""
    if not (os.environ.get("CI") or os.environ.get("DONGHAI_TEST_SLURM")):
        pytest.skip("starts a one-node Slurm as root: set DONGHAI_TEST_SLURM=1")
    assert shutil.which("sbatch")
    assert " " not in sys.executable, "Slurm needs an installation whose path has no space"
    subprocess.run([ROOT / "scripts" / "local-slurm", "start"], check=True)
    yield
    subprocess.run([ROOT / "scripts" / "local-slurm", "stop"], check=True)


def test_slurm_gives_the_local_tables_with_one_submission_a_stock(slurm, tmp_path):
    project = write_project(tmp_path / "东海 stocks", config=SMALL)
    refused = donghai("run", project, "--set", "name=$(touch ran)", "--profile", "slurm", cwd=tmp_path, status=2)
    assert "shell would act" in refused.stderr and not list(tmp_path.rglob("ran"))
    donghai("run", project, "--out", project / "cluster", "--profile", "slurm", timeout=900)
    donghai("run", project, "--out", project / "local")
    assert contents(project / "cluster") == contents(project / "local")
    queue = subprocess.check_output(["squeue", "--states=all", "--noheader", "--format=%T %k"], text=True).splitlines()
    assert {line.split()[0] for line in queue} == {"COMPLETED"}
    assert len(queue) == len(STOCKS) + len(["compile", "read", "joint", "tables", "region_pages"])
