"""Kills, full disks, bad input and a second run: none may spoil a result folder."""

import errno
import os
import shutil
import signal
import subprocess
import time

import pytest
from support.projects import command, contents, donghai, edit, run, table, write_project

from donghai.pipeline.lock import claim
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.steps import publish
from donghai.pipeline.storage import atomic, read_json


def test_after_kills_at_several_moments_the_same_command_gives_the_same_tables(finished, tmp_path):
    project = write_project(tmp_path / finished.name)
    out = project / "out"
    for moment, kill in (
        ("sheets/*.json", os.kill),
        ("stocks/*/fit.json", os.killpg),
        ("sites/*/.part-*", os.kill),
    ):
        process = subprocess.Popen(command("run", project, "--out", out, "--quick"), start_new_session=True)
        while not any((out / ".work").glob(moment)):
            assert process.poll() is None
            time.sleep(0.02)
        kill(process.pid, signal.SIGKILL)
        process.wait()
    run(project)
    assert contents(out) == contents(finished / "out")
    donghai("verify", out)


def test_a_second_run_is_refused(project):
    with claim(project / "out"):
        assert "Another run is using" in run(project, status=1).stderr


def test_a_folder_of_other_files_is_not_overwritten(tmp_path):
    project = write_project(tmp_path)
    (project / "out").mkdir()
    (project / "out" / "index.html").write_text("mine")
    assert "would overwrite" in run(project, status=2).stderr
    assert (project / "out" / "index.html").read_text() == "mine"


def test_bad_input_is_listed_at_once_and_leaves_the_last_report(project):
    before = contents(project / "out")
    edit(project / "catch.csv", r"^cod,1995,.*$", "cod,1995,-5")
    edit(project / "stocks.csv", r"^带鱼,Medium,0.1,0.5", "带鱼,Medium,0.5,0.1")
    said = run(project, status=2).stderr
    assert "catch.csv, cell C7" in said
    assert "stocks.csv, cell" in said
    assert contents(project / "out") == before
    donghai("verify", project / "out")


def test_a_stock_that_cannot_be_assessed_is_a_row_and_the_others_finish(project):
    edit(project / "catch.csv", r"^cod,2001,.*\n", "")
    run(project, status=3)
    cod, *others = table(project / "out", "status")
    assert (cod["status"], cod["b_bmsy"]) == ("not_assessed", "")
    assert "no catch for 2001" in cod["note"]
    assert all(float(row["b_bmsy"]) > 0 for row in others)
    assert "2001" in (project / "out" / "stocks" / "cod.html").read_text()


def test_a_disk_that_fills_while_publishing_leaves_the_last_report_whole(project, monkeypatch):
    out = project / "out"
    monkeypatch.chdir(out / ".work")
    (roster,) = (out / ".work" / "rosters").glob("*.json")
    plan = Plan.load(next((out / ".work" / "plans").glob("*.json"))).model_copy(update={"out": out})
    for path in (out / ".work" / read_json(roster)["site"]).glob("tables/tables/*.csv"):
        path.write_text("a newer result")
    before, room, copy = contents(out) | contents(out, "*.*"), iter(range(5, -1, -1)), shutil.copyfile

    def copy_until_full(source, target):
        if not next(room):
            raise OSError(errno.ENOSPC, "No space left on device")
        copy(source, target)

    monkeypatch.setattr(shutil, "copyfile", copy_until_full)
    with pytest.raises(OSError, match="No space"):
        publish.publish(plan, roster)
    assert contents(out) | contents(out, "*.*") == before


def test_a_write_that_fails_leaves_the_old_file_and_no_scraps(tmp_path):
    (tmp_path / "file").write_text("old")
    with pytest.raises(RuntimeError), atomic(tmp_path / "file") as scratch:
        scratch.write_text("half")
        raise RuntimeError
    assert contents(tmp_path, "*") == {"file": b"old"}


def test_a_source_comes_from_the_mirror_and_an_altered_copy_is_fetched_again(finished, tmp_path):
    project = write_project(tmp_path / "project", ["cod"])
    (tmp_path / "mirror").mkdir()
    (project / "catch.csv").rename(tmp_path / "mirror" / "catch.csv")
    source = "sources: {landings: {url: 'http://127.0.0.1:9/catch.csv', origin: a test, licence: none}}"
    edit(project / "project.yaml", "^catch: .*", f"catch: landings\n{source}")
    assert "--mirror" in run(project, status=2).stderr
    run(project, "--mirror", tmp_path / "mirror")
    (cached,) = (project / "out" / ".work").glob("sources/*/catch.csv")
    edit(cached, r"^cod,1995,.*$", "cod,1995,1")
    assert "--mirror" in run(project, status=2).stderr
    assert table(project / "out", "estimates") == table(finished / "out", "estimates")[:8]

    edit(tmp_path / "mirror" / "catch.csv", r"^cod,1995,.*$", "cod,1995,7000")  # a new edition
    run(project, "--mirror", tmp_path / "mirror")
    assert table(project / "out", "catch")[5]["catch_t"] == "7000.0"
