"""Gains, weights and measures from SciPy, so that the checks share no code with Zonal."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.signal import lfilter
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


def loudness(ears: Array) -> float:
    """In LUFS at 48 kHz, by ITU-R BS.1770 with no gate."""
    shelf = [1.5351249, -2.6916962, 1.1983928], [1, -1.6906593, 0.7324808]
    weighted = lfilter([1, -2, 1], [1, -1.9900475, 0.9900723], lfilter(*shelf, ears))
    return float(10 * np.log10((weighted**2).mean(axis=1).sum()) - 0.691)


def coherence(ears: Array) -> float:
    """The peak of the interaural cross-correlation within 1 ms, from 500 Hz to 4 kHz at 48 kHz."""
    hertz = np.fft.rfftfreq(ears.shape[1], 1 / 48000)
    left, right = np.fft.rfft(ears) * ((hertz > 500) & (hertz < 4000))
    pairs = (left, right), (left, left), (right, right)
    cross, *own = (np.fft.irfft(first * second.conj()) for first, second in pairs)
    return float(np.abs(cross[np.r_[-48:49]]).max() / np.sqrt(own[0][0] * own[1][0]))


def check(what: str, actual: ArrayLike, expected: ArrayLike, tolerance: float = 2e-5) -> None:
    error = float(np.abs(np.subtract(actual, expected)).max())
    if not error <= tolerance:
        raise SystemExit(f"FAILED {what}: off by {error:.1e}")
    print(f"ok {what}: within {error:.1e}")
