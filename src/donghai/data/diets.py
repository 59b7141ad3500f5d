"""Read what predators eat: their rations, and either suitabilities or stomach contents."""

from dataclasses import replace

import pandas as pd

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.food_web import OTHER_FOOD, MsvpaSettings
from donghai.core.settings.table_file import TableFile
from donghai.core.tables import Row, Tables
from donghai.core.text import say
from donghai.data.ages.vocabulary import AGE, age_of
from donghai.data.stock_names import Names
from donghai.sheets import STOCK, YEAR, Column, Table, read_table
from donghai.sheets.words import fold, is_blank

PREDATOR = Column("predator", aliases=("pred", "捕食者", "捕食种类"), required=True, filled=True, carried=True)
PREDATOR_AGE = Column("predator_age", aliases=("pred_age", "捕食者年龄"), required=True, filled=True, carried=True)
PREY = Column("prey", aliases=("被捕食者", "饵料", "饵料种类", "猎物"), required=True, filled=True, totals=True)
PREY_AGE = Column("prey_age", aliases=("被捕食者年龄", "饵料年龄", "猎物年龄"), required=True)
_AMOUNT = Column("value", "number", required=True, filled=True, minimum=0)
RATION = replace(
    _AMOUNT, name="ration", aliases=("consumption", "摄食量", "年摄食量"), unit="mass", assumed_unit="kg", maximum=1e4
)
THOUSANDS = Column("thousands", "number", ("numbers_thousands", "千尾", "尾数千尾", "数量千尾"), minimum=0)
SUITABILITY = replace(_AMOUNT, name="suitability", aliases=("value", "适宜度", "适宜性系数", "适合度"))
CONTENT = replace(
    _AMOUNT, name="share", aliases=("weight", "proportion", "percent", "value", "比例", "重量百分比", "重量", "质量")
)
OTHER_WORDS = {fold(word) for word in (OTHER_FOOD, "others", "other food", "其他", "其它", "其他食物", "其他饵料")}


def read_diets(settings: MsvpaSettings, names: Names, files: Files, log: Log) -> Tables:
    tables: Tables = {}
    with log.gathering():
        tables["rations"] = _rations(settings.rations, names, files, log)
    if settings.stomachs:
        year = replace(YEAR, required=True, filled=True, carried=True)
        return tables | {"diets": _diets(settings.stomachs, (year, CONTENT), names, files, log)}
    assert settings.suitabilities
    return tables | {"diets": _diets(settings.suitabilities, (SUITABILITY,), names, files, log)}


def _rations(spec: TableFile, names: Names, files: Files, log: Log) -> list[Row]:
    predator = replace(PREDATOR, aliases=(*PREDATOR.aliases, STOCK.name, *STOCK.aliases))
    age = replace(AGE, aliases=(*AGE.aliases, PREDATOR_AGE.name, *PREDATOR_AGE.aliases), required=True, filled=True)
    table = read_table(spec, files, (predator, YEAR, age, RATION, THOUSANDS), log)
    frame = table.frame
    if not RATION.units(table.sheet.headers[table.positions["ration"]], named=True):
        log.note(say("The header gives no unit, so rations are read as kg a year."), file=table.file)
    frame["predator"] = [names.resolve(label) or label for label in frame["predator"]]
    frame["age"] = _ages(table, "age", frame.index)
    frame["ration_kg"] = 1000 * frame.pop("ration")
    _refuse_repeats(table, ["predator", "year", "age"])
    return _rows(table, "predator")


def _diets(spec: TableFile, own: tuple[Column, ...], names: Names, files: Files, log: Log) -> list[Row]:
    table = read_table(spec, files, (PREDATOR, PREDATOR_AGE, PREY, PREY_AGE, *own), log)
    frame = table.frame
    frame["predator"] = [names.resolve(label) or label for label in frame["predator"]]
    frame["prey"] = [OTHER_FOOD if fold(name) in OTHER_WORDS else names.resolve(name) or name for name in frame["prey"]]
    frame["predator_age"] = _ages(table, "predator_age", frame.index)
    frame["prey_age"] = _ages(table, "prey_age", frame.index[frame["prey"] != OTHER_FOOD])
    frame["value"] = frame.pop(own[-1].name)
    _refuse_repeats(table, ["year", "predator", "predator_age", "prey_age", "prey"])
    return _rows(table, "prey")


def _ages(table: Table, column: str, rows: pd.Index) -> pd.Series:
    labels = table.frame.loc[rows, column]
    ages = pd.Series([age_of(label) for label in labels], rows, "Int64")
    table.refuse(
        rows[ages.isna()],
        column,
        lambda row: say("The age is blank.") if is_blank(labels[row]) else say("“{text}” is no age.", text=labels[row]),
        say("Write a whole number, such as 2 or 8+."),
    )
    return ages


def _refuse_repeats(table: Table, keys: list[str]) -> None:
    """A blank year or age is a value of its own here."""
    whole = table.frame
    table.frame = whole[[key for key in keys if key in whole]].astype("string").fillna("")
    table.refuse_duplicates(keys)
    table.frame = whole


def _rows(table: Table, named_by: str) -> list[Row]:
    frame = table.frame.assign(file=table.file, cell=[table.address(row, named_by) for row in table.frame.index])
    return frame.astype(object).where(frame.notna(), None).to_dict("records")
