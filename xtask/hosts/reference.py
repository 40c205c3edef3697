"""AmbiX gains and Max-rE weights from SciPy, so that the checks share no code with Zonal."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import eval_legendre, lpmv, roots_legendre

Array = NDArray[np.float64]


def harmonics(order: int, azimuth: ArrayLike, elevation: float) -> Array:
    """One row for each channel. Angles are in degrees."""
    turn, height = np.radians(azimuth), math.sin(math.radians(elevation))
    rows = []
    for n in range(order + 1):
        for m in range(-n, n + 1):
            k = abs(m)
            scale = math.sqrt((2 if m else 1) / math.prod(range(n - k + 1, n + k + 1)))
            wave = np.sin(k * turn) if m < 0 else np.cos(k * turn)
            rows.append((-1) ** k * scale * lpmv(k, n, height) * wave)
    return np.array(rows)


def degrees(order: int) -> Array:
    """The degree of each channel."""
    return np.array([math.isqrt(channel) for channel in range((order + 1) ** 2)], float)


def max_re(order: int) -> Array:
    """The weight of each channel."""
    return np.asarray(eval_legendre(degrees(order), roots_legendre(order + 1)[0].max()))


def check(what: str, actual: ArrayLike, expected: ArrayLike, tolerance: float = 2e-5) -> None:
    error = float(np.abs(np.subtract(actual, expected)).max())
    if not error <= tolerance:
        raise SystemExit(f"FAILED {what}: off by {error:.1e}")
    print(f"ok {what}: within {error:.1e}")
