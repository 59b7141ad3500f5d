"""Standardise the catch rates of trips or hauls into a yearly index."""

import pandas as pd

from donghai.core.errors import CannotFit, InputError, Log, Problem
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.core.tables import Tables
from donghai.core.text import say
from donghai.sampling.cpue.file import read_frame, read_grid
from donghai.sampling.sample_settings import CpueSettings


def standardise(
    frame: pd.DataFrame,
    settings: CpueSettings,
    log: Log,
    *,
    stock: str,
    series: str,
    file: str,
    grid: pd.DataFrame | None = None,
) -> Tables:
    """The rows of `cpue`, `cpue_residuals`, `cpue_influence`, `cpue_models`, `indices`, and any that the settings add.

    `frame` has a row a trip or haul, zeros included, with the columns in `settings.columns`. Records that give no index
    give a warning and no tables; a formula that does not suit the columns raises `InputError`. `grid` is from
    `read_grid`.
    """
    from donghai.sampling.cpue.index import index_tables  # glum takes seconds to import

    try:
        return index_tables(frame, settings, log, stock, series, file, grid)
    except CannotFit as reason:
        log.warn(say("No index could be made. {reason}", reason=reason), stock=stock, file=file, location=series)
        return {}


def standardise_file(spec: TableFile, settings: CpueSettings, files: Files, log: Log) -> Tables:
    """The same tables from any file with a row a trip or haul. Raises `InputError` if it gives no index."""
    frame, file = read_frame(spec, settings, files, log), files.label(spec.file)
    grid = read_grid(settings, files, log)
    log.raise_problems()
    from donghai.sampling.cpue.index import index_tables

    try:
        return index_tables(frame, settings, log, "", "", file, grid)
    except CannotFit as reason:
        cause = say("No index could be made. {reason}", reason=reason)
        raise InputError(Problem(file, "", cause, say("Check the records and the formula."))) from None
