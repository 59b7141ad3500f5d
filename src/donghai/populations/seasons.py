"""How a year's fishing falls in its months, around a closed season."""

import numpy as np

from donghai.core.arrays import Floats

MONTHS = 12


def open_shares(start: float, months: float) -> Floats:
    """The open share of each month from January, if `months` are closed from `start`. 1 May is 4.0."""
    first = np.arange(2 * MONTHS)  # two years, as a closure may run into the next
    closed = np.clip(start + months - first, 0, 1) - np.clip(start - first, 0, 1)
    return 1 - closed.reshape(2, MONTHS).sum(axis=0)


def monthly_effort(is_open: Floats, open_today: Floats, returning: float) -> Floats:
    """Each month's effort, as a share of today's in a year. `returning` of what is lost comes back in open months.

    Today's effort already lacks today's closure, so only the further closure takes any away.
    """
    return is_open / open_today.sum() * (1 + returning * (open_today.sum() / is_open.sum() - 1))
