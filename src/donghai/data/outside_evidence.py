"""Read what others have found of the stocks: a value or a grade, with its source."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.findings import GRADED
from donghai.core.settings.table_file import TableFile
from donghai.core.tables import Tables
from donghai.core.text import say
from donghai.data.stock_names import Names
from donghai.sheets import REMARKS, STOCK, YEAR, Column, Table, read_table
from donghai.sheets.values import read_values
from donghai.sheets.words import fold, is_blank

VALUE = Column("value", aliases=("estimate", "value_or_grade", "数值", "估计值", "值", "结果"))
COLUMNS = (
    replace(STOCK, required=True, filled=True, carried=True),
    replace(YEAR, required=True, filled=True, totals=False),
    Column("quantity", aliases=("parameter", "指标", "参数"), required=True, filled=True),
    VALUE,
    Column("grade", aliases=("level", "等级", "评级")),
    Column(
        "source", aliases=("reference", "citation", "来源", "资料来源", "参考文献", "出处"), required=True, filled=True
    ),
    Column("relation", aliases=("关系", "证据类型")),
    Column("independent", "bool", ("独立", "是否独立")),
    replace(REMARKS, name="note", aliases=("remarks", *REMARKS.aliases)),
    Column("note_zh", aliases=("中文备注", "中文说明")),
)

# Other ways to write our words.
QUANTITY_WORDS = {
    "b_bmsy": "SSB/SSBmsy SB/SBmsy 相对生物量",
    "b_k": "B/B0 depletion",
    "f_z": "E exploitation_rate 开发率",
    "msy": "最大可持续产量",
    GRADED: "level grade 资源状态 状态 资源水平 等级",
}
GRADE_WORDS = {
    "collapsed": "崩溃 衰竭",
    "grossly_overfished": "严重过度捕捞",
    "overfished": "overexploited depleted 过度捕捞 过度开发 衰退",
    "slightly_overfished": "轻度过度捕捞",
    "healthy": "健康",
    "low": "低 低位",
    "high": "高 高位",
}
RELATION_WORDS = {
    "same": "同一种群 本种群 相同",
    "neighbour": "neighbor neighbouring neighboring 邻近种群 相邻种群 邻近",
    "second_hand": "转引 二手",
}


def read_outside_evidence(spec: TableFile, known: Collection[str], names: Names, files: Files, log: Log) -> Tables:
    """Rows of `outside_evidence`, not yet compared with ours. A quantity that is not `known` is kept, to be shown."""
    table = read_table(spec, files, COLUMNS, log)
    texts = {column.name: "" for column in COLUMNS if column.kind == "text" and column.name not in table.frame}
    frame = table.frame.assign(**texts)
    frame["value"], in_words = _values_and_words(table)
    frame["grade"] = _in_our_words(frame["grade"].where(frame["grade"] != "", in_words), GRADE_WORDS)
    quantities = dict.fromkeys(known, "") | QUANTITY_WORDS
    frame["quantity"] = _in_our_words(frame["quantity"], quantities)
    frame["relation"] = _in_our_words(frame["relation"].replace("", "same"), RELATION_WORDS)
    frame["independent"] = frame["independent"].astype("boolean").fillna(True) if "independent" in frame else True
    _refuse_faults(table, frame)
    for row, text in frame["quantity"].drop_duplicates().items():
        if text and text not in quantities:
            message = say("“{text}” is not a quantity that we estimate, so it is shown but not compared.", text=text)
            log.warn(message, file=table.file, location=table.address(row, "quantity"))
    frame["stock"] = names.match_rows(table)
    table.frame[["stock", "quantity"]] = frame[["stock", "quantity"]]
    table.refuse_duplicates(["stock", "year", "quantity", "source"])
    return {"outside_evidence": frame.dropna(subset=["stock", "year"]).astype(object).to_dict("records")}


def _values_and_words(table: Table) -> tuple[pd.Series, pd.Series]:
    """The column of values may hold grades too: a cell with no digit is one."""
    cells = table.frame.get("value", pd.Series("", table.frame.index))
    is_number = np.array([any(map(str.isdigit, cell)) for cell in cells], bool)
    values = pd.Series(np.nan, cells.index)
    if len(rows := cells.index[is_number].to_numpy()):
        number = replace(VALUE, kind="number", minimum=0)
        values[rows] = read_values(table.sheet, table.positions["value"], number, rows, np.zeros(len(rows), bool))
    return values, cells.mask(is_number | cells.map(is_blank).astype(bool), "")


def _in_our_words(texts: pd.Series, words: Mapping[str, str]) -> pd.Series:
    ours = {fold(word): name for name, others in words.items() for word in (name, *others.split())}
    return texts.map(lambda text: ours.get(fold(text), text))


def _refuse_faults(table: Table, frame: pd.DataFrame) -> None:
    unread = table.frame.get("value", pd.Series("", frame.index)).map(is_blank).astype(bool)
    table.refuse(
        frame.index[unread & (frame["grade"] == "")],
        "value" if "value" in table.frame else "quantity",
        say("This finding has neither a value nor a grade."),
        say("Fill in the cell, or delete the row."),
    )
    if "value" in table.frame:
        table.refuse(
            frame.index[(frame["quantity"] == "f_z") & (frame["value"] >= 1)],
            "value",
            say("F/Z must be under 1."),
            say("Write it as a share, such as 0.8."),
        )
    if "relation" in table.frame:
        table.refuse(
            frame.index[~frame["relation"].isin(RELATION_WORDS)],
            "relation",
            lambda row: say("“{text}” is not a value of {name}.", text=frame.at[row, "relation"], name="relation"),
            say("Use one of: {names}.", names=", ".join(RELATION_WORDS)),
        )
