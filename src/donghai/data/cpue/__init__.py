"""Standardise the catch rates of trips or hauls into a yearly index."""

import pandas as pd

from donghai.core.errors import CannotFit, Log
from donghai.core.settings.cpue import CpueSettings
from donghai.core.tables import Tables
from donghai.core.text import say


def standardise(frame: pd.DataFrame, settings: CpueSettings, log: Log, *, stock: str, series: str, file: str) -> Tables:
    """The rows of `cpue`, `cpue_residuals`, `cpue_influence`, `cpue_models` and `indices`.

    `frame` has a row a trip or haul, zeros included, with the columns in `settings.columns`. Records that give no index
    give a warning and no tables; a formula that does not suit the columns raises `InputError`.
    """
    from donghai.data.cpue.index import index_tables  # glum takes seconds to import

    try:
        return index_tables(frame, settings, log, stock, series, file)
    except CannotFit as reason:
        log.warn(say("No index could be made. {reason}", reason=reason), stock=stock, file=file, location=series)
        return {}
