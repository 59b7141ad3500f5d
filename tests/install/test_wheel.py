"""The package works when it is installed, far from any checkout."""

import os
import subprocess
import sys

import pytest
from support.projects import contents, table

from donghai.core.bundled import ROOT

pytestmark = pytest.mark.skipif(
    not (os.environ.get("CI") or os.environ.get("DONGHAI_TEST_INSTALL")),
    reason="installs every library again from the package index: set DONGHAI_TEST_INSTALL=1",
)


def call(*command, **options):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, env=environment, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_a_wheel_and_a_git_url_each_run_from_any_folder(tmp_path):
    home, folder = tmp_path / "虚拟 env", tmp_path / "渔业 评估"
    folder.mkdir()
    call(sys.executable, "-m", "venv", home)
    pip = [home / "bin" / "python", "-m", "pip"]
    call(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
    installs = {
        "wheel": ["-c", ROOT / "constraints.txt", next(tmp_path.glob("donghai-*.whl"))],
        "git": ["--no-deps", "--force-reinstall", f"git+{ROOT.as_uri()}"],
    }
    for name, source in installs.items():
        call(*pip, "install", *source)
        package = next(home.glob("lib/*/site-packages/donghai"))
        before = contents(package, "**/*")
        call("chmod", "-R", "a-w", package)
        call(home / "bin" / "donghai", "init", name, cwd=folder)
        said = call(home / "bin" / "donghai", "run", name, "--quick", "--set", "methods=cmsy", cwd=folder)
        assert str(folder / "results" / name / "index.html") in said
        assert len(table(folder / "results" / name, "status")) == 2
        assert "19" in call(home / "bin" / "donghai", "check", "demo", cwd=folder)
        assert contents(package, "**/*") == before  # root can write anywhere, so see that nothing was written
        call("chmod", "-R", "u+w", package)
