"""Every option of a table changes what is read, or is refused."""

import pytest
from support.tables import AMOUNT, ROWS, as_csv, as_parquet, as_xls, as_xlsx, problems, saved, values

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.table_file import IndexFile, TableFile
from donghai.data.indices import read_indices
from donghai.data.stock_names import Names
from donghai.sheets import YEAR, Column

DAY = Column("day", "date")
# The file, its column, and two values of the option.
CASES = {
    "sheet": (as_xlsx({"a": [["catch_t"], [1]], "b": [["catch_t"], [2]]}), AMOUNT, "a", "b"),
    "encoding": (b"name,n\n\xe9t\xe9,1\n", Column("name"), "latin-1", "cp1251"),
    "decimal": ("id;catch_t\n1;1,234\n", AMOUNT, ".", ","),
    "date_order": ("id,day\n1,03/04/2019\n", DAY, "dmy", "mdy"),
    "blank": ("id,catch_t\n1,\n2,5\n", AMOUNT, "missing", "zero"),
    "columns": ("a,b\n1,2\n", AMOUNT, {"catch_t": "a"}, {"catch_t": "b"}),
    "roles": ("id,catch_t\na,1\nb,2\n", AMOUNT, {"a": "unused"}, {"b": "total"}),
}


@pytest.mark.parametrize("name", [name for name in TableFile.model_fields if name != "file"])
def test_every_option_has_an_effect(tmp_path, name):
    content, column, *choices = CASES[name]
    key = "mapping" if name == "columns" else name
    first, second = (str(values(tmp_path, content, [column], **{key: choice})) for choice in choices)
    assert first != second


@pytest.mark.parametrize(
    ("save", "options", "name"),
    [
        *((save, {"encoding": "gbk"}, "encoding") for save in (as_xlsx, as_xls, as_parquet)),
        (as_csv, {"blank": "zero"}, "blank"),
        (as_csv, {"date_order": "dmy"}, "date_order"),
        (as_csv, {"mapping": {"yaer": "stock"}}, "columns.yaer"),
    ],
)
def test_an_option_with_no_effect_is_refused(tmp_path, save, options, name):
    (problem,) = problems(tmp_path, save(ROWS), [YEAR], **options)
    assert f"`{name}` has no effect" in problem.cause


def test_a_blank_index_cannot_be_declared_zero(tmp_path):
    spec, log = IndexFile(file=saved(tmp_path, "stock,year,index\ncod,2000,\ncod,2001,2\n"), blank="zero"), Log()
    read_indices([spec], Names(None), Files(tmp_path), log)
    assert [problem.cause for problem in log.problems] == ["`blank` has no effect on this table."]
