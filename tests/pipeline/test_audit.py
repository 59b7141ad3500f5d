"""The manifest, `verify` and `diff`."""

import hashlib
import json
import shutil

import pytest
from support.projects import donghai, edit, run, table

import donghai as api
from donghai.cli import main
from donghai.pipeline.audit import manifest as manifests
from donghai.pipeline.audit.compare import compare, stored_run


def test_the_manifest_holds_the_checksums_of_inputs_and_outputs(finished):
    manifest = json.loads((finished / "out" / "manifest.json").read_text())
    assert manifest["format"] == 1
    checksums = {row["file"]: row["sha256"] for row in manifest["inputs"]} | manifest["outputs"]
    for name, path in (("catch.csv", finished / "catch.csv"), ("index.html", finished / "out" / "index.html")):
        assert checksums[name] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert manifest["settings"]["cmsy"]["pairs"] == 20_000
    assert {"numpy", "numba", "donghai"} <= manifest["versions"].keys()


def test_verify_names_what_was_altered(project, capsys):
    out = project / "out"
    assert main(["verify", str(out)]) == main(["verify", str(out / "history" / "001")]) == 0
    edit(out / "tables" / "status.csv", "cmsy", "bsm")
    edit(out / "manifest.json", '"seed": 1', '"seed": 2')
    (out / "stocks" / "cod.html").rename(out / "stocks" / "ling.html")
    capsys.readouterr()
    assert main(["verify", str(out)]) == 1
    assert capsys.readouterr().out.splitlines() == [
        "manifest.json was altered.",
        "stocks/cod.html is missing.",
        "tables/status.csv was altered.",
        "stocks/ling.html was added.",
    ]


def test_recompute_catches_a_forgery_with_matching_checksums(project):
    out = project / "out"
    assert "same tables" in donghai("verify", out, "--recompute").stdout
    estimates = api.results(out)["estimates"]
    estimates.loc[(estimates.stock == "cod") & (estimates.quantity == "msy"), "estimate"] *= 1.01
    estimates.to_parquet(forged := out / "tables" / "estimates.parquet")
    manifest = manifests.read_manifest(out)
    manifest["outputs"]["tables/estimates.parquet"] = hashlib.sha256(forged.read_bytes()).hexdigest()
    (out / "manifest.json").write_text(json.dumps(manifests.sealed(manifest)))
    donghai("verify", out)
    assert "cod: estimates differs from the refit (cmsy msy" in donghai("verify", out, "--recompute", status=1).stdout


def test_the_bridge_takes_one_cause_at_a_time(project, tmp_path):
    out = project / "out"
    run(project, "--until-year", "2010")
    old = shutil.copytree(out / "history" / "002", tmp_path / "old")
    edit(project / "catch.csv", r"^cod,2005,.*$", "cod,2005,25000")
    alone = api.fit(project / "catch.csv", project / "stocks.csv", method="cmsy", settings={"series.last_year": 2010})
    edit(project / "stocks.csv", r"^cod,Medium,0.1,0.5", "cod,Medium,0.5,0.9")
    run(project)

    changes = compare(stored_run(old), stored_run(out))
    cod = {name: [row for row in rows if row.get("stock") == "cod"] for name, rows in changes.items()}
    assert [(row["change"], row["year"]) for row in cod["changed_values"]] == [
        ("revised", 2005),
        *(("added", year) for year in range(2011, 2015)),
    ]
    assert [(row["setting"], row["new"]) for row in cod["changed_settings"]] == [("priors.end", "[0.5, 0.9]")]
    assert [row["step"] for row in cod["bridge"]] == ["old", "revised_data", "new_years", "settings"]
    ends = [float(table(out, "status")[0]["b_bmsy"]), alone["status"].b_bmsy[0]]
    assert [cod["bridge"][place]["b_bmsy"] for place in (-1, 1)] == pytest.approx(ends)
    assert cod["changed_status"][0]["new_status"] == "healthy" != cod["changed_status"][0]["old_status"]
    assert cod["changed_estimates"][0]["beyond_noise"]
    assert [row["step"] for row in changes["bridge"] if row["stock"] == "带鱼"] == ["old", "new_years"]


def test_another_seed_is_within_the_noise(project, finished):
    run(project, "--set", "seed=40")
    changes = compare(stored_run(finished / "out"), stored_run(project / "out"))
    assert changes["changed_settings"] == [{"stock": "", "setting": "seed", "old": "1", "new": "40"}]
    assert all(row["old"] != row["new"] for row in changes["changed_estimates"])
    assert sum(row["beyond_noise"] for row in changes["changed_estimates"]) <= 3


@pytest.mark.parametrize("content", ["", "[]", '{"format": 1}', '{"format": 99}'])
def test_a_folder_with_no_usable_manifest_is_refused(tmp_path, content, capsys):
    (tmp_path / "manifest.json").write_text(content)
    assert main(["verify", str(tmp_path)]) == main(["diff", str(tmp_path), str(tmp_path)]) == 2
    assert "manifest.json" in capsys.readouterr().err
