"""Add to a clean table what people add. The result is the clean one, or a refusal that names the addition."""

import random
from itertools import product

import pytest
from support.tables import as_csv

from donghai.core.errors import InputError
from donghai.pipeline.one_table import READERS

SEEDS = range(25)
TOTALS = ["Total", "合计", "All boats", "Gesamt", "Ensemble", "Yhteensä", "합계", "Sea", "", "?"]
QUANTITIES = ["effort", "TAC", "Value (USD)", "产值", "Aufwand", "Quota", "努力量", "生産額", "Kvote", "Kilowatts", "?"]
ERRORS = ["{}_se", "{} SD", "CV {}", "{}.lower", "{}标准误", "{}_stdabw", "{} (s.e.)", "{}_?"]
FLAGS = ["flag", "Status", "备注", "Bemerkung", "?"]
GEARS = ["Trawl", "Longline", "Gill net", "Purse seine"]


class Sample:
    """A clean table of made-up figures, and the labels of what was then added to it."""

    def __init__(self, seed):
        self.rng, self.added = random.Random(seed), []
        self.years = range(2001, 2001 + self.rng.randint(4, 9))

    def figure(self, low=200, high=9000):
        return self.rng.randint(low, high)

    def word(self, choices):
        """A question mark stands for a word of no language."""
        made_up = "".join(self.rng.choice("bdgkrvz") + self.rng.choice("aiu") for _ in range(3))
        self.added.append(self.rng.choice(choices).replace("?", made_up))
        return self.added[-1]

    def with_column(self, rows, header, cell):
        at = self.rng.randint(1, len(rows[0]))
        return [[*row[:at], cell(row) if number else header, *row[at:]] for number, row in enumerate(rows)]

    def with_others(self, rows):
        if self.rng.random() < 0.7:
            rows = self.with_column(rows, self.word(QUANTITIES), lambda _: self.figure(10, 40_000))
        if self.rng.random() < 0.5:
            rows = self.with_column(rows, self.word(FLAGS), lambda _: self.rng.choice(["A", "A", "E", ""]))
        return rows

    def with_totals(self, rows, at, label):
        """For each set of rows that differ only in one label, a row with their sum, somewhere in the table."""
        sums = {}
        for row in rows[1:]:
            key = (*row[:at], label, *row[at + 1 : -1])
            sums[key] = sums.get(key, 0) + row[-1]
        body = [*rows[1:], *([*key, total] for key, total in sums.items())]
        return [rows[0], *self.rng.sample(body, len(body))]


def by_gear(one):
    rows = [["species", "year", "gear", "catch_t"]]
    rows += [[*key, one.figure()] for key in product(["cod", "ling"], one.years, GEARS[: one.rng.randint(2, 4)])]
    odd = one.with_totals(rows, 2, one.word(TOTALS))
    odd[0] = [*rows[0][:2], one.word(["gear", "作业方式", "?"]), "catch_t"]
    return "catch", {"repeats": "sum"}, rows, one.with_others(odd)


def by_gear_and_area(one):
    rows = [["species", "year", "area", "gear", "catch_t"]]
    rows += [[*key, one.figure()] for key in product(["cod"], one.years, ["Kvit", "Svart", "Blå"], GEARS[:2])]
    odd = one.with_totals(one.with_totals(rows, 2, one.word(TOTALS[:-2])), 3, one.word(TOTALS))
    return "catch", {"repeats": "sum"}, rows, one.with_others(odd)


def nested_areas(one):
    rows = [["species", "year", "area", "catch_t"]]
    codes = one.rng.choice([("27.4.a", "27.4.b", "27.4", "27"), ("IVa", "IVb", "IV"), ("3M", "3N", "3")])
    rows += [[*key, one.figure()] for key in product(["cod", "ling"], one.years, codes[:2])]
    wider = [row for code in codes[2:] for row in one.with_totals(rows, 2, code)[1:] if row[2] == code]
    return "catch", {}, rows, one.with_others(rows + wider)


def a_column_a_gear(one):
    gears = GEARS[: one.rng.randint(2, 4)]
    rows = [["year", *gears], *([year, *(one.figure() for _ in gears)] for year in one.years)]
    odd = (
        one.with_column(rows, one.word([*TOTALS[:-2], "?"]), lambda row: sum(row[1:]))
        if one.rng.random() < 0.6
        else rows
    )
    return "catch", {"stock": "cod"}, rows, one.with_others(odd)


def a_column_a_species(one):
    rows = [["year", "cod", "ling", "tusk"], *([year, one.figure(), one.figure(), one.figure()] for year in one.years)]
    odd = one.with_column(rows, one.word([*TOTALS[:-2], "?"]), lambda row: sum(row[1:]))
    odd = one.with_column(odd, one.word([error.format("cod") for error in ERRORS[:-1]]), lambda _: one.figure(5, 50))
    # A made-up header could be one more species, which only a stock sheet can tell.
    return "catch", {}, rows, one.with_column(odd, one.word(QUANTITIES[:-1]), lambda _: one.figure())


def a_column_a_year(one):
    rows = [["species", *one.years], *([name, *(one.figure() for _ in one.years)] for name in ("cod", "ling", "tusk"))]
    totals = [one.word([*TOTALS[:-2], "?"]), *map(sum, list(zip(*rows[1:], strict=True))[1:])]
    limits = [one.word(["TAC", "Quota", "配额", "Effort"]), *(one.figure() for _ in one.years)]
    return "catch", {}, rows, one.with_others([*rows, totals, limits])


def species_under_any_header(one):
    rows = [["species", "year", "catch_t"], *([*key, one.figure()] for key in product(["Aa bus", "Ce dus"], one.years))]
    return (
        "catch",
        {"repeats": "sum"},
        rows,
        [[one.word(["scientific_name", "学名", "Art", "?"]), *rows[0][1:]], *rows[1:]],
    )


def a_column_a_series(one):
    rows = [["year", "spring", "autumn"], *([year, one.figure(300, 900), one.figure(300, 900)] for year in one.years)]
    odd = one.with_column(
        rows, one.word([error.format("autumn") for error in ERRORS if "CV" not in error]), lambda _: one.figure(5, 50)
    )
    odd = one.with_column(odd, one.word(["effort", "hauls", "TAC", "努力量", "n"]), lambda _: one.figure())
    return "index", {"stock": "cod"}, rows, one.with_column(odd, one.word(FLAGS), lambda _: one.rng.choice("AE"))


def one_series(one):
    rows = [["stock", "year", "cpue"], *(["cod", year, one.figure(300, 900)] for year in one.years)]
    odd = one.with_column(
        rows, one.word([error.format("cpue") for error in ERRORS if "CV" not in error]), lambda _: one.figure(5, 50)
    )
    return "index", {}, rows, one.with_others(odd)


def lengths_by_sex(one):
    rows = [["year", "sex", "length_lower_cm", "count"]]
    rows += [[*key, one.figure(1, 90)] for key in product(one.years[:2], "FM", range(10, 30, 2))]
    odd = one.with_totals(rows, 1, one.word(TOTALS))
    odd[0] = [*rows[0][:3], one.word(["count", "尾数", "Anzahl", "?"])]
    return "lengths", {}, rows, one.with_column(odd, one.word(FLAGS[:-1]), lambda _: one.rng.choice("AE"))


def lengths_by_date(one):
    header = ["length_lower_cm", "2019-02-14", "2019-06-01", "2019-11-30"]
    rows = [header, *([cm, *(one.figure(0, 90) for _ in range(3))] for cm in range(10, 30, 2))]
    odd = one.with_column(rows, one.word(["2019", "Total", "合计", "2019 all", "?"]), lambda row: sum(row[1:]))
    return "lengths", {}, rows, one.with_others(odd)


def trips(one):
    rows = [["date", "trip", "days", "cod_kg", "ling_kg"]]
    rows += [[f"2019-03-{day}", day, 2, one.figure(), one.figure()] for day in range(13, 25)]
    odd = one.with_column(rows, one.word([*TOTALS[:-2], "?"]) + "_kg", lambda row: sum(row[3:]))
    return "trips", {}, rows, one.with_column(odd, one.word(FLAGS), lambda _: one.rng.choice("AE"))


@pytest.mark.parametrize(
    "make",
    [
        *(by_gear, by_gear_and_area, nested_areas, a_column_a_gear, a_column_a_species, a_column_a_year),
        *(species_under_any_header, a_column_a_series, one_series, lengths_by_sex, lengths_by_date, trips),
    ],
)
def test_the_clean_result_or_a_refusal_that_names_the_cause(tmp_path, make):
    def read(kind, rows, settings, columns=None):
        (tmp_path / "table.csv").write_text(as_csv(rows), "utf-8", newline="")
        answer = READERS[kind](tmp_path / "table.csv", settings)
        columns = columns or answer.columns
        return columns, sorted(str([row[name] for name in columns]) for row in answer.rows)

    refused = 0
    for seed in SEEDS:
        one = Sample(seed)
        kind, settings, clean, odd = make(one)
        columns, right = read(kind, clean, settings)
        try:
            assert read(kind, odd, settings, columns)[1] == right != [], (seed, as_csv(odd))
        except InputError as error:
            refused += 1
            first = error.problems[0]
            assert first.location and any(word in str(first) for word in filter(None, one.added)), (seed, as_csv(odd))
            assert "`roles: {" in first.mend or "`columns: {" in first.mend
    assert refused <= len(SEEDS) / 2


def refusal_of(tmp_path, kind, rows, **settings):
    (tmp_path / "table.csv").write_text(as_csv(rows), "utf-8", newline="")
    try:
        READERS[kind](tmp_path / "table.csv", settings)
    except InputError as error:
        return str(error.problems[0])
    return ""


@pytest.mark.parametrize("kind", ["catch", "index"])
def test_figures_tell_money_and_errors_from_columns_of_their_own(tmp_path, kind):
    """Under a made-up header, a column that follows the others is refused, and one that goes its own way is not."""
    for seed in SEEDS:
        one = Sample(seed)
        rows = [["year", "Japan", "Korea"], *([year, one.figure(), one.figure()] for year in range(2001, 2016))]
        header = one.word(["?"])

        def follower(row, one=one):
            return round((3 * sum(row[1:]) if kind == "catch" else 0.2 * row[1]) * one.rng.uniform(0.93, 1.07))

        odd = [[*rows[0], header], *([*row, follower(row)] for row in rows[1:])]
        ordinary = [[*rows[0], header], *([*row, one.figure(20, 900)] for row in rows[1:])]
        assert f"`roles: {{{header}: unused}}`" in refusal_of(tmp_path, kind, odd, stock="cod"), seed
        assert not refusal_of(tmp_path, kind, ordinary, stock="cod"), seed
