"""Seeded random numbers."""

from zlib import crc32

import numpy as np


def stream(seed: int, purpose: str) -> np.random.Generator:
    """Random numbers that depend on nothing else: not on the stock, the other stocks, the core or the scenario."""
    return np.random.default_rng([seed, crc32(purpose.encode())])
