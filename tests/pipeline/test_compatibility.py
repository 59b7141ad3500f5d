"""What users typed and stored with each earlier format still works. The files in tests/formats are never edited."""

import json
import shutil
from pathlib import Path

import pytest
from support.projects import donghai
from support.surface import surface

import donghai as api
from donghai.cli import main
from donghai.cli.parser import parse
from donghai.core.settings.overrides import flattened
from donghai.pipeline.audit import manifest as manifests
from donghai.pipeline.audit import verify
from donghai.pipeline.audit.compare import compare, stored_run
from donghai.pipeline.planning.project import Project


@pytest.fixture(params=sorted((Path(__file__).parents[1] / "formats").glob("*/")), ids=lambda path: path.name)
def stored(request):
    return request.param


@pytest.fixture
def promised(stored):
    return json.loads((stored / "surface.json").read_text(encoding="utf-8"))


@pytest.fixture
def old(stored, tmp_path):
    shutil.unpack_archive(stored / "snapshot.zip", tmp_path / "old")
    return tmp_path / "old"


def test_every_command_flag_setting_column_and_python_name_is_still_there(promised):
    now = surface(Project.model_json_schema())
    assert promised["names"].keys() - now.keys() == set()
    lost = {place: set(names) - set(now[place]) for place, names in promised["names"].items()}
    assert {place: names for place, names in lost.items() if names} == {}


def test_command_lines_mean_what_they_meant(promised):
    for line, meant in promised["lines"].items():
        now = json.loads(json.dumps(vars(parse(line.split())), default=str))
        assert {name: now[name] for name in meant} == meant, line


def test_settings_that_were_written_out_in_full_are_accepted_and_kept(promised):
    def keeps(now, was):
        if isinstance(was, dict):
            return all(keeps(now[key], value) for key, value in was.items())
        return len(now) == len(was) and all(map(keeps, now, was)) if isinstance(was, list) else now == was

    for settings in promised["projects"]:
        now = flattened(Project.model_validate(settings).model_dump(mode="json"), Project)
        assert [key for key, value in flattened(settings, Project).items() if not keeps(now[key], value)] == []


def test_a_result_folder_opens_and_takes_a_new_run(stored, old, tmp_path):
    assert main(["verify", str(old)]) == main(["check", str(stored)]) == 0
    assert api.results(old)["status"].stock.tolist() == ["cod"]
    assert list(api.figures(api.results(old), "cod"))
    out = shutil.copytree(old, tmp_path / "out")
    shutil.copytree(old, out / "history" / "001")
    donghai("run", stored, "--out", out, "--quick", "--set", "methods=cmsy")
    assert main(["verify", str(out)]) == main(["diff", str(old), str(out)]) == 0
    assert (out / "changes.html").exists()
    changes = compare(stored_run(old), stored_run(out))
    assert changes["bridge"][0]["step"] == "old"
    assert "methods" in [row["setting"] for row in changes["changed_settings"]]


def rewritten(old, folder, change):
    manifest = manifests.read_manifest(shutil.copytree(old, folder))
    change(manifest)
    (folder / manifests.NAME).write_text(json.dumps(manifests.sealed(manifest)))
    return folder


def test_a_setting_that_is_newer_than_a_run_is_no_change(old, tmp_path):
    def forget(manifest):
        del manifest["settings"]["effort_indices"], manifest["settings"]["catch"]["tables"][0]["columns"]

    older = rewritten(old, tmp_path / "older", forget)
    assert compare(stored_run(older), stored_run(old))["changed_settings"] == []


def test_a_refit_passes_over_tables_that_are_newer_than_the_run(finished, tmp_path):
    older = rewritten(finished / "out", tmp_path / "older", lambda one: one["outputs"].pop("tables/priors.parquet"))
    (older / "tables" / "priors.parquet").unlink()
    assert list(verify.differences(older, manifests.read_manifest(older))) == []
