"""A rerun does the work that a change touches, and no more."""

import json
import re
import subprocess
import sys

import openpyxl
import pandas as pd
from support.projects import STOCKS, contents, donghai, edit, jobs, run, table

import donghai as api
from donghai.core.bundled import ROOT
from donghai.core.tables import SPECS
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.planning.request import Request
from donghai.pipeline.steps.cutting import cut
from donghai.pipeline.steps.reading import read_all


def test_a_run_leaves_every_table_and_page(finished):
    out = finished / "out"
    assert [row["stock"] for row in table(out, "status")] == list(STOCKS)
    for folder in (out, out / "zh"):
        assert sorted(path.name for path in (folder / "stocks").iterdir()) == ["a_b_c.html", "cod.html", "带鱼.html"]
    stored, book = api.results(out), openpyxl.load_workbook(out / "tables" / "all-tables.xlsx", read_only=True)
    assert stored.keys() == SPECS.keys()
    estimates = pd.read_csv(out / "tables" / "estimates.csv")
    assert estimates.estimate.tolist() == stored["estimates"].estimate.tolist()
    assert [row[3] for row in book["estimates"].values][1:] == estimates.estimate.tolist()
    assert estimates.simulated.all()
    assert (out / "tables" / "status.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_every_job_leaves_a_benchmark(finished):
    files = list((finished / "out" / ".work" / "benchmarks").rglob("*.tsv"))
    assert len(files) == jobs(finished / "out").total()
    assert all(pd.read_csv(file, sep="\t").s[0] > 0 for file in files)
    rules = "".join(path.read_text() for path in (ROOT / "Snakefile", *ROOT.glob("workflow/rules/*.smk")))
    assert len(re.findall(r"^(?:rule|checkpoint) ", rules, re.MULTILINE)) == rules.count("    benchmark:")


def test_a_moved_project_does_no_work_and_mends_a_damaged_result(project):
    out = project / "out"
    assert "Nothing would be rerun" in run(project, "--dry-run").stdout
    assert project.name not in (out / "manifest.json").read_text("utf-8").replace(f'"{project.name}"', "")
    before = contents(out, "[!.l]*/**/*") | contents(out, "*.*")
    (out / "index.html").unlink()
    (out / "tables" / "status.csv").write_text("spoilt")
    (project / "catch.csv").touch()
    run(project)
    assert jobs(out) == {"all": 1}
    assert contents(out, "[!.l]*/**/*") | contents(out, "*.*") == before


def test_a_revised_cell_refits_one_stock_and_is_explained(project, finished):
    out = project / "out"
    edit(project / "catch.csv", r"^cod,2010,.*$", "cod,2010,20000")
    assert "The input catch.csv has changed" in donghai("verify", out).stdout
    before, said = contents(out), run(project, "--dry-run").stdout
    assert "Changed since the last run: catch.csv" in said and "Fits: 1 of 3 stocks would be run (cod)" in said
    assert contents(out) == before
    run(project)
    assert (jobs(out)["fit"], jobs(out)["stock_pages"]) == (1, 1)
    assert "changes.html" in (out / "index.html").read_text()
    said = donghai("diff", out / "history" / "001", out).stdout
    assert "Stocks with changes: 1." in said
    assert "→ 20,000" in said
    assert "revised data" in said.lower()
    assert "带鱼" not in said


def test_the_sea_as_a_whole_is_redone_only_for_what_it_reads(project):
    out = project / "out"
    run(project, "--set", "ecosystem.not_binding=cod")
    assert (jobs(out)["joint"], jobs(out)["fit"], jobs(out)["stock_pages"]) == (1, 0, 0)
    assert [row["stock"] for row in table(out, "binding_stocks") if not row["p_first"]] == ["cod"]
    (project / "notes").mkdir()
    (project / "notes" / "ecosystem.md").write_text("Our own words.")
    run(project, "--set", "ecosystem.not_binding=cod")
    assert jobs(out)["joint"] == 0 and "Our own words." in (out / "ecosystem.html").read_text("utf-8")
    said = donghai("check", project, "--set", "ecosystem.not_binding=cad", status=2).stderr
    assert "ecosystem.not_binding" in said and "cod" in said


def test_a_removed_stock_leaves_nothing_and_the_others_keep_their_numbers(project, finished):
    out = project / "out"
    for name in ("catch.csv", "stocks.csv"):
        edit(project / name, r"^cod,.*\n", "")
    run(project)
    assert jobs(out)["fit"] == 0
    assert not [*out.glob("stocks/cod.*"), *out.glob("zh/stocks/cod.*"), *out.glob("inputs/cod.*")]
    assert not [name for name, text in contents(out, "tables/*.csv").items() if b"\ncod," in text]
    assert table(out, "estimates") == [row for row in table(finished / "out", "estimates") if row["stock"] != "cod"]
    donghai("verify", out)


def test_plain_snakemake_on_one_core_gives_the_same_tables_and_reruns_as_little(finished, tmp_path):
    def snakemake(*settings):
        options = ["--cores", "1", "--configfile", finished / "project.yaml", "--config", "quick=true", "name=plain"]
        command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", *options, *settings]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stderr.count("(Rule: fit)")

    assert snakemake("per_stock={cod: {seed: 2}}") == 3
    assert snakemake() == 1
    assert contents(tmp_path / "results" / "plain") == contents(finished / "out")


def folders(project, monkeypatch, code=None, **settings):
    """Each stock's keys of fit, trust and page."""
    plan = Plan.make(Request(str(project), settings=settings, out=project / "out"))
    plan = plan.model_copy(update={"science_code": code or plan.science_code})
    monkeypatch.chdir(plan.work)
    sheet, parts = read_all(plan)
    files = [project / f"{number}.json" for number in range(1 + len(parts))]
    for file, part in zip(files, [sheet, *parts], strict=True):
        file.write_text(json.dumps(part))
    cut(plan, project / "roster.json", *files)
    return [folder.split("/")[1:] for folder in json.loads((project / "roster.json").read_text())["stocks"]]


def test_each_change_reaches_only_its_own_steps(project, monkeypatch):
    base = folders(project, monkeypatch)

    def touched(**change):
        """For each stock, how many of its three steps must be done again."""
        now = folders(project, monkeypatch, **change)
        return [sum(old[: n + 1] != new[: n + 1] for n in range(3)) for old, new in zip(base, now, strict=True)]

    assert touched(seed=2) == [3, 3, 3]
    assert touched(code="other") == [3, 3, 3]
    assert touched(**{"advice.percentile": 30}) == [2, 2, 2]
    assert touched(**{"report.title": "Sea"}) == [1, 1, 1]
    assert touched(**{"bsm.chains": 6}) == [0, 0, 0]
    assert touched(**{"per_stock.cod.priors.end": [0.2, 0.6]}) == [3, 0, 0]

    text = (project / "catch.csv").read_text(encoding="utf-8")
    (project / "catch.csv").write_text(text, encoding="utf-8-sig", newline="\r\n")
    assert touched() == [0, 0, 0]
    (project / "notes").mkdir()
    (project / "notes" / "带鱼.md").write_text("My view.")
    assert touched() == [0, 1, 0]
    edit(project / "stocks.csv", r"^cod,Medium", "cod,Low")
    assert touched() == [3, 1, 0]


def test_a_new_prior_does_not_read_the_data_again(project):
    def paths():
        plan = Plan.make(Request(str(project)))
        return plan.part_path("catch", read_all(plan)[0])

    before = paths()
    edit(project / "stocks.csv", r"^cod,Medium", "cod,Low")
    assert paths() == before
    edit(project / "stocks.csv", r"^cod,", "ling,")
    assert paths() != before
