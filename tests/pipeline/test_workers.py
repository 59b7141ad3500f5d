"""Warm workers, many cores, and machines that are set up awkwardly."""

import json
import os
import sys
from pathlib import Path

import environment
import pytest
from support.projects import contents, run, write_project

from donghai.core.cache import cache_folder
from donghai.core.errors import DonghaiError, InputError
from donghai.pipeline import cluster, direct, parallel
from donghai.pipeline.planning.request import Request
from donghai.pipeline.workers import Pool

BROKEN_JOB = json.dumps(["plan", "stock_steps.fit"]).encode()


@pytest.fixture
def pool(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pool = Pool()
    yield pool
    pool.stop()


def test_a_worker_is_used_again_and_a_killed_one_fails_only_its_own_job(pool):
    harmless = json.dumps(["plan", "jobs.spare_the_collector"]).encode()
    assert pool.run(harmless) == (0, "")
    (worker,) = pool.idle
    assert pool.run(harmless) == (0, "") and pool.idle == [worker]
    worker.process.kill()
    status, log = pool.run(harmless)
    assert status == 1 and "killed" in log
    assert pool.run(harmless) == (0, "") and pool.idle != [worker]


def test_a_job_that_breaks_keeps_its_traceback_and_its_worker_is_not_trusted_again(pool):
    status, log = pool.run(BROKEN_JOB)
    assert status == 1 and "TypeError" in log
    assert pool.idle == []


def test_a_home_folder_that_cannot_be_written_stops_no_run(finished, tmp_path):
    (tmp_path / "file").touch()
    project = write_project(tmp_path / finished.name)
    without_home = {name: str(tmp_path / "file" / "home") for name in ("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME")}
    run(project, "--cores", 1, env=os.environ | without_home | {"DONGHAI_CACHE": str(cache_folder())})
    assert contents(project / "out", "[!.lh]*/**/*") == contents(finished / "out", "[!.lh]*/**/*")


def test_fits_are_the_same_on_several_cores(tmp_path, monkeypatch):
    folder = write_project(tmp_path, [f"stock {n}" for n in range(5)])
    request = Request(None, {name: folder / f"{name}.csv" for name in ("catch", "stocks")}, {"methods": "cmsy"})
    monkeypatch.setattr(parallel, "START_SECONDS", 0)
    heard = []
    assert direct.fit(request, 2, lambda *counts: heard.append(counts))["estimates"] == direct.fit(request)["estimates"]
    assert heard == [(done, 5) for done in range(1, 6)]


@pytest.mark.parametrize("name", ["$(touch x)", "`id`", 'a"b', "it's", "a\\b"])
def test_a_cluster_gets_no_path_that_its_shell_would_act_on(name, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/bin/python")
    with pytest.raises(InputError, match="--out"):
        cluster.refuse_shell_text(Path("/results", name))
    cluster.refuse_shell_text(Path("/results/东海 (2024)"))
    monkeypatch.setattr(sys, "executable", "/my tools/python")
    with pytest.raises(InputError, match="has a space"):
        cluster.refuse_shell_text(Path("/results"))


def test_the_queue_is_asked_only_where_there_is_no_accounting_and_it_remembers():
    assert cluster.status_arguments({"AccountingStorageType": "accounting_storage/slurmdbd", "MinJobAge": "2"}) == []
    without = {"AccountingStorageType": "accounting_storage/none"}
    assert cluster.status_arguments(without | {"MinJobAge": "300"})[-1] == "squeue"
    with pytest.raises(DonghaiError, match="after 30 s"):
        cluster.status_arguments(without | {"MinJobAge": "30"})


@pytest.mark.skipif(os.name != "posix", reason="makes a program from a shell script")
def test_a_python_that_needs_a_compiler_gives_way_to_one_that_does_not(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 14, 0))
    monkeypatch.setenv("PATH", str(tmp_path))
    assert environment.best_python() == [sys.executable]
    for version, status in (("3.13", 127), ("3.12", 0)):  # a version manager's stub may stand for nothing
        (tmp_path / f"python{version}").write_text(f"#!/bin/sh\nexit {status}\n")
        (tmp_path / f"python{version}").chmod(0o755)
    assert environment.best_python() == ["python3.12"]


def test_a_failed_install_names_its_cause():
    assert "compiler" in environment.cause("error: command 'gcc' failed\nERROR: Failed building wheel for immutables")
    assert "package index" in environment.cause("WARNING: Retrying (Retry(total=4)) after connection broken")
