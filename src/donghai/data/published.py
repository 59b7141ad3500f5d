"""Read published results, to be shown beside ours."""

from collections.abc import Collection
from dataclasses import replace

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.core.tables import Tables
from donghai.core.text import say
from donghai.data.stock_names import Names
from donghai.sheets import STOCK, YEAR, Column, read_table
from donghai.sheets.words import fold

COLUMNS = (
    replace(STOCK, required=True, filled=True, carried=True),
    Column("method", aliases=("model", "方法", "模型"), required=True, filled=True, carried=True),
    replace(YEAR, required=True, filled=True, totals=False),
    Column("quantity", aliases=("parameter", "参数", "指标"), required=True, filled=True),
    Column("estimate", "number", ("value", "估计值", "数值"), required=True, minimum=0),
)


def read_published(spec: TableFile, known: Collection[str], names: Names, files: Files, log: Log) -> Tables:
    """Rows of the `published` table. Quantities have `known` names and our units; `B/Bmsy` stands for `b_bmsy`."""
    table = read_table(spec, files, COLUMNS, log)
    frame, ours = table.frame, {fold(name): name for name in known}
    quantities = frame["quantity"].map(lambda text: ours.get(fold(text)))
    table.refuse(
        frame.index[quantities.isna() & (frame["quantity"] != "")],
        "quantity",
        lambda row: say("“{text}” is not a value of {name}.", text=frame.at[row, "quantity"], name="quantity"),
        say("Use one of: {names}.", names=", ".join(known)),
    )
    frame["quantity"], frame["method"] = quantities, frame["method"].str.lower()
    frame["stock"] = names.match_rows(table)
    table.refuse_duplicates(["stock", "method", "year", "quantity"])
    return {"published": frame.dropna().astype(object).to_dict("records")}
