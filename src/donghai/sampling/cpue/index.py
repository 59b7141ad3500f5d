"""From records to the tables of one index."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from donghai.core.errors import CannotFit, Log
from donghai.core.tables import Tables, labelled
from donghai.core.text import say
from donghai.sampling.cpue import choice, diagnostics, habitat, models
from donghai.sampling.cpue.choice import Candidate
from donghai.sampling.cpue.design import Design
from donghai.sampling.cpue.expressions import Evaluator
from donghai.sampling.cpue.map_rows import map_tables
from donghai.sampling.cpue.model_frame import formulas, prepare
from donghai.sampling.sample_settings import CpueSettings


def index_tables(
    frame: pd.DataFrame, settings: CpueSettings, log: Log, stock: str, series: str, file: str, grid: pd.DataFrame | None
) -> Tables:
    """Raises `CannotFit` if the records give no index."""
    own = Log()
    try:
        candidates = _candidates(Evaluator(frame, own, file), settings, grid, own)
        scores = choice.scores(candidates, own) if len(candidates) > 1 else None
        best = candidates[0 if scores is None else int(np.nanargmin(scores))]
        own.issues += best.log.issues
        tables = _tables(best, settings, own)
        if settings.space:
            tables |= map_tables(best.result, settings.space, own)
        if settings.habitat:
            tables["cpue_habitat"] = habitat.preferences(best.result.size, settings.habitat)
    finally:
        log.issues += [replace(issue, stock=stock, file=file, location=series) for issue in own.issues]
    tables["cpue_models"] = [
        {
            "model": candidate.model,
            "terms": candidate.terms,
            "power": candidate.result.power or np.nan,
            "score": np.nan if scores is None else float(scores[i]),
            "chosen": candidate is best,
        }
        for i, candidate in enumerate(candidates)
    ]
    return labelled(tables, stock=stock, series=series)


def _candidates(table: Evaluator, settings: CpueSettings, grid: pd.DataFrame | None, log: Log) -> list[Candidate]:
    terms = formulas(table, settings)
    variables = dict.fromkeys(variable for formula in terms.values() for term in formula for variable in term)
    records = prepare(table, list(variables), settings, grid, log)
    candidates, failures = [], []
    for text, model in product(terms, dict.fromkeys(settings.model)):
        try:
            own = Log()
            design = Design.of(records, terms[text], own)
            result = models.fit(design, np.ones(len(records.rate), bool), model, settings.power, own)
            candidates.append(Candidate(model, text, design, result, own))
        except CannotFit as reason:
            failures.append((model, text, reason))
    if not candidates:
        raise failures[0][-1]
    for failure in failures:
        log.warn(choice.left_out(*failure))
    return candidates


def _tables(best: Candidate, settings: CpueSettings, log: Log) -> Tables:
    records, result, creep = best.design.records, best.result, settings.effort_creep
    if creep:
        log.note(say("An effort creep of {percent:g}% a year was taken out of this index.", percent=creep))
    without_creep = (1 - creep / 100) ** (records.years - records.years[0])
    n = np.bincount(records.year)
    columns = {
        "year": records.years,
        "index": result.index * without_creep,
        "se_log": result.se_log,
        "nominal": np.bincount(records.year, records.rate) / n,
        "rows": n,
        "positive": np.bincount(records.year[records.rate > 0], minlength=len(n)),
    }
    if settings.trees:
        from donghai.sampling.cpue.trees import boosted_index

        columns["trees"] = np.where(np.isnan(result.index), np.nan, boosted_index(best.design, log) * without_creep)
    rows = pd.DataFrame(columns).assign(model=best.model).to_dict("records")
    return {
        "cpue": rows,
        "indices": [
            {"year": row["year"], "index": row["index"], "cv": float(np.sqrt(np.expm1(row["se_log"] ** 2)))}
            | {"role": "base", "absolute": False, "note": ""}
            for row in rows
            if np.isfinite(row["index"])
        ],
        "cpue_residuals": diagnostics.residuals(result),
        "cpue_influence": diagnostics.influence(result),
    }
