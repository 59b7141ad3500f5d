"""`donghai evaluate`, as a user runs it."""

import numpy as np
import pytest
from support.projects import donghai, jobs, run, table

import donghai as api

SMALL = {"strategies.procedures": "[effort_limit, harvest_rate]", "strategies.rivals": "low_biomass"}
STOCKS = ("带鱼", "a b/c")


def evaluate(project, *arguments, **options):
    settings = [f"{key}={value}" for key, value in SMALL.items()]
    flags = "--out", project / "out", "--quick", "--only", *STOCKS, "--set", *settings
    return donghai("evaluate", project, *flags, *arguments, **options)


def test_evaluate_adds_to_a_run_and_a_plain_run_takes_its_page_away(project):
    out = project / "out"
    said = evaluate(project, "--replicates", 20, "--years", 9, "--cores", 2).stdout
    assert (jobs(out)["fit"], jobs(out)["evaluate"]) == (0, 2) and "strategies.html" in said
    assert [(row["stock"], row["replicates"], row["years"]) for row in table(out, "recommendations")] == [
        (stock, "20", "9") for stock in STOCKS
    ]
    page = table(out, "stocks")[1]["page"]
    for folder, words in ((out, "What to do"), (out / "zh", "应当怎么做")):
        text = (folder / "strategies.html").read_text("utf-8")
        assert words in text and f'id="{page}-stock"' in text
        assert 'href="../strategies.html#' in (folder / "stocks" / f"{page}.html").read_text("utf-8")
        assert 'id="fleet-limits"' in text
    today = [float(row["yield_t"]) for row in table(out, "procedures") if row["procedure"] == "current_effort"]
    assert float(table(out, "fleet_limits")[0]["yield_t"]) == pytest.approx(sum(today))
    donghai("verify", out)

    # DLMtool 312 and MSEtool 21: one process gives what two cores gave, and a function what the rule it copies does.
    def same_catch(history):
        return history.memory.setdefault("first", history.catch[-1])

    by_jobs, alone = api.results(out)["strategies"], api.evaluate(out, {"mine": same_catch})["strategies"]
    assert alone[alone.procedure != "mine"].values.tolist() == by_jobs[alone.columns].values.tolist()
    np.testing.assert_array_equal(*(alone[alone.procedure == name].estimate for name in ("mine", "current_catch")))
    with pytest.raises(api.DonghaiError, match="must return tonnes"):
        api.evaluate(out, {"mine": lambda history: "much"}, only=STOCKS[0])
    with pytest.raises(api.InputError, match="taken"):
        api.evaluate(out, {"islope": same_catch})

    assert "no page of strategies" in run(project, "--only", STOCKS[0]).stdout
    assert not [*out.glob("strategies.html"), *out.glob("zh/strategies.html"), *table(out, "strategies")]
    assert not [path for path in (out / "stocks").iterdir() if "strategies.html" in path.read_text("utf-8")]
    assert len(list(out.glob(".work/stocks/*/*/strategies/*/rows.json"))) == 2  # kept for the next evaluation


def test_too_many_replicates_are_refused_before_any_work(tmp_path):
    said = donghai("evaluate", "demo", "--replicates", 10**6, "--out", tmp_path / "out", status=2).stderr
    assert "strategies.replicates" in said and not (tmp_path / "out").exists()
