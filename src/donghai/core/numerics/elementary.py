"""exp, expm1 and log for kernels, as polynomials. A loop that calls the C library's cannot be vectorised."""

import math

import numpy as np

from donghai.core.numerics.compiled import kernel

LN_2 = math.log(2)
MOST_EXPONENT = 700.0  # exp stops growing and shrinking here
BIAS, MANTISSA_BITS = 1023, 52
ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))

inlined = kernel(forceinline=True, fastmath={"contract"})


@inlined
def _reduced(x: float) -> tuple[float, float]:
    """The power of 2 that is nearest to exp(x), and the share by which exp(x) exceeds it."""
    x = min(max(x, -MOST_EXPONENT), MOST_EXPONENT)
    twos = np.rint(x * (1 / LN_2))
    rest, series = x - twos * LN_2, 0.0
    for factorial in 479001600, 39916800, 3628800, 362880, 40320, 5040, 720, 120, 24, 6, 2, 1:
        series = series * rest + 1 / factorial
    return np.int64((np.int32(twos) + BIAS) << MANTISSA_BITS).view(np.float64), series * rest


@inlined
def exp(x: float) -> float:
    power, excess = _reduced(x)
    return power * excess + power


@inlined
def expm1(x: float) -> float:
    power, excess = _reduced(x)
    return power * excess + (power - 1)


@inlined
def log(x: float) -> float:
    """Of a positive, finite x."""
    bits = np.float64(x).view(np.int64)
    twos = (bits - ROOT_HALF_BITS) >> MANTISSA_BITS
    near_one = np.int64(bits - (twos << MANTISSA_BITS)).view(np.float64)
    ratio, series = (near_one - 1) / (near_one + 1), 0.0
    for odd in 19, 17, 15, 13, 11, 9, 7, 5, 3, 1:
        series = series * (ratio * ratio) + 2 / odd
    return np.int32(twos) * LN_2 + series * ratio
