"""Port samples and survey hauls: what their files mean."""

import pandas as pd

from donghai.core import limits
from donghai.core.errors import InputError, Log, Problem
from donghai.core.files import Files
from donghai.core.settings.port_samples import RecordFile
from donghai.core.settings.table_file import TableFile
from donghai.core.text import say
from donghai.data.samples import screening
from donghai.data.samples.columns import CATCH
from donghai.data.samples.records import Records, covariate, read_records
from donghai.data.stock_names import Names
from donghai.sheets import split_unit


def trips_table(spec: TableFile, files: Files, log: Log) -> pd.DataFrame:
    """The usable trips of a file, with a row for each trip and species, zeros restored."""
    own = Log(log.issues, receipt=log.receipt)
    with own.gathering():
        records = read_records(RecordFile(**dict(spec)), Names(None), files, own)
        others = _other_columns(records)
    own.raise_problems()
    records = screening.usable(records, screening.usual_effort(records.trips), (), log)
    if len(records.trips) * len(records.kg) > limits.ROWS:
        cause = say("With its zeros, the table would have over {limit:,} rows.", limit=limits.ROWS)
        raise InputError(Problem(records.table.file, "", cause, say("Read a part of the file.")))
    for stock in records.kg:
        screening.flag_catches(records, stock, log)
    trips = records.trips.rename(columns={"power": "power_kw"}).join(pd.DataFrame(others))
    if "trip" not in trips:
        trips.insert(0, "trip", range(1, len(trips) + 1))
    kg = pd.DataFrame({stock: records.catch(stock) for stock in records.kg}, trips.index, dtype=float)
    lines = kg.rename_axis(columns="stock").stack().rename("catch_kg").reset_index("stock")
    return trips.join(lines, how="inner").reset_index(drop=True)


def _other_columns(records: Records) -> dict[str, pd.Series]:
    """Where a row is a trip, what else it says of the trip."""
    table = records.table
    if "stock" in table.frame:
        return {}
    read, catch = {*records.kg, *records.trips}, table.sheet.find(CATCH)
    return {
        header: covariate(table, at)
        for at, header in table.others.items()
        if at != catch and split_unit(header, "mass")[0] not in read
    }
