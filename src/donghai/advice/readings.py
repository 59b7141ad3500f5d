"""A suspect last catch can be read in two ways. It may make advice and projections more cautious, but never less."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from donghai.advice.procedure import Records
from donghai.advice.records import records_of
from donghai.assess.fitting import Fitting


class Reading(NamedTuple):
    fitting: Fitting
    records: Records


def readings(fitting: Fitting, method: str, since: int | None = None) -> list[Reading]:
    """As recorded; and, if the last catch is suspect, with the mean of the three years before in its place."""
    if not (records := records_of(fitting, method, since)):
        return []
    if not (usual := fitting.with_usual_catch):
        return [Reading(fitting, records)]
    if usual.fit(method) and (refitted := records_of(usual, method, since)):
        return [Reading(fitting, records), Reading(usual, refitted)]
    catch = np.append(records.catch[:-1], records.catch[-4:-1].mean())
    return [Reading(fitting, records), Reading(fitting, replace(records, catch=catch))]
