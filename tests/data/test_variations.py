"""Made-up tables in the forms that agencies publish.

In `variations/`, a case is a heading, the table, and after `=` each stock or series with its first year and its values
(`2014:` skips to a year). The heading has the kind and its options. `?` allows a refusal, and `!word` asks for a
warning or a refusal with that word.
"""

import re
from collections import defaultdict
from pathlib import Path

import pytest
import yaml

from donghai.core.errors import InputError, Log
from donghai.core.files import Files
from donghai.core.settings.catch_tables import CatchSettings
from donghai.data.catch import read_catch
from donghai.data.stock_names import Names
from donghai.pipeline.one_table import READERS

CASE = re.compile(r"^# (.+?): (\w+) ?(\{.*\})?(.*)\n((?:.+\n)+?)= (.*)", re.MULTILINE)
CASES = {
    f"{path.stem}: {found[0]}": found[1:]
    for path in sorted(Path(__file__).with_name("variations").iterdir())
    for found in CASE.findall(path.read_text("utf-8"))
}
COLUMNS = {
    "catch": ("stock", "catch_t"),
    "index": ("series", "index"),
    "rate": ("series", "index"),
    "lengths": ("stock", "count"),
    "trips": ("stock", "catch_kg"),
}


def read(kind, file, settings):
    if kind != "rate":
        answer = READERS[kind](file, settings)
        return answer.rows, [issue["message"] for issue in answer.issues if issue["severity"] == "warning"]
    tables = read_catch(CatchSettings.model_validate(str(file)), None, Names(None), Files(), log := Log())
    log.raise_problems()
    return tables["indices"], []


def written(kind, rows):
    name, amount = COLUMNS[kind]
    sums = defaultdict(lambda: defaultdict(float))
    for row in rows:
        sums[row[name]][0 if kind == "trips" else row["year"]] += row[amount]

    def words(years):
        for year in sorted(years):
            if year and year - 1 not in years:
                yield f"{year}" if year == min(years) else f"{year}:"
            yield f"{years[year]:.10g}"

    return " | ".join(" ".join([label, *words(years)]) for label, years in sorted(sums.items()))


def outcome(folder, kind, settings, marks, text):
    options = {"file": "table.csv", "encoding": "utf-8"} | dict(re.findall(r"(\w+)=(\S+)", marks))
    (file := folder / options["file"]).write_bytes(text.encode(options["encoding"]))
    try:
        rows, warnings = read(kind, file, yaml.safe_load(settings) or {})
    except InputError as error:
        return "refused", list(map(str, error.problems))
    return written(kind, rows), warnings


@pytest.mark.parametrize("name", CASES)
def test_the_right_result(tmp_path, name):
    kind, settings, marks, text, right = CASES[name]
    result, said = outcome(tmp_path, kind, settings, marks, text)
    assert result == right or (result == "refused" and "?" in marks), said
    assert all(word in " ".join(said) for word in re.findall(r"!(\S+)", marks))
