"""Writes designs.json: order weights and metrics from their definitions, in 120 digits.

Nothing here uses the report's closed forms or recurrences. Patterns are polynomials in
x = cos(angle), and every integral is a sum of exact moments of (1 - x^2)^((D - 3) / 2).
Needs mpmath.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

from mpmath import mp, mpf

Real: TypeAlias = Any
# Coefficients, from the constant up.
Polynomial: TypeAlias = list[Real]

mp.dps = 120


def times(p: Polynomial, q: Polynomial) -> Polynomial:
    out = [mpf(0)] * (len(p) + len(q) - 1)
    for i, a in enumerate(p):
        for j, b in enumerate(q):
            out[i + j] += a * b
    return out


def plus(p: Polynomial, q: Polynomial, scale: Real = 1) -> Polynomial:
    size = max(len(p), len(q))
    p, q = p + [0] * (size - len(p)), q + [0] * (size - len(q))
    return [a + scale * b for a, b in zip(p, q, strict=True)]


def power(p: Polynomial, k: int) -> Polynomial:
    out = [mpf(1)]
    for _ in range(k):
        out = times(out, p)
    return out


def at(p: Polynomial, x: Real) -> Real:
    return mp.polyval(p[::-1], x)


class Space:
    """P_0 to P_{order+1}: orthogonal on the sphere in `dim` dimensions, with P_n(1) = 1."""

    def __init__(self, order: int, dim: float) -> None:
        self.order, self.dim = order, mpf(str(dim))
        self.half = [mp.beta(mpf(k + 1) / 2, (self.dim - 1) / 2) / 2 for k in range(2 * order + 4)]
        self.full = [2 * m if k % 2 == 0 else 0 for k, m in enumerate(self.half)]
        self.polys: list[Polynomial] = []
        self.norms: list[Real] = []
        for n in range(order + 2):  # Gram-Schmidt
            p = [mpf(0)] * n + [mpf(1)]
            for q, norm in list(zip(self.polys, self.norms, strict=True))[n % 2 :: 2]:
                p = plus(p, q, -self.integral(times(p, q)) / norm)
            p = [c / sum(p) for c in p]
            self.polys.append(p)
            self.norms.append(self.integral(times(p, p)))

    def integral(self, p: Polynomial, moments: list[Real] | None = None) -> Real:
        return mp.fdot(p, (moments or self.full)[: len(p)])

    def cap_moments(self, half_angle_deg: float) -> list[Real]:
        x0, b = mp.cos(mp.radians(mpf(str(half_angle_deg)))), (self.dim - 1) / 2

        def inner(k: int) -> Real:
            return mp.betainc(mpf(k + 1) / 2, b, 0, x0**2) / 2 * mp.sign(x0) ** (k + 1)

        return [m - inner(k) for k, m in enumerate(self.half)]

    def weights_of(self, pattern: Polynomial, moments: list[Real] | None = None) -> list[Real]:
        a = [self.integral(times(pattern, p), moments) for p in self.polys[:-1]]
        return [v / a[0] for v in a]

    def pattern_of(self, weights: list[Real]) -> Polynomial:
        g = [mpf(0)]
        for a, p, norm in zip(weights, self.polys, self.norms, strict=False):
            g = plus(g, p, a / norm)
        return g

    def maximise(self, factor: Polynomial, moments: list[Real]) -> list[Real]:
        """Weights that maximise the integral of factor * g^2 over `moments`, per unit energy."""
        size, unit = self.order + 1, [mp.sqrt(n) for n in self.norms]
        form = mp.matrix(size)
        for i in range(size):
            left = times(self.polys[i], factor)
            for j in range(i + 1):
                value = self.integral(times(left, self.polys[j]), moments)
                form[i, j] = form[j, i] = value / (unit[i] * unit[j])
        vectors = mp.eigsy(form)[1]
        a = [vectors[n, size - 1] * unit[n] for n in range(size)]
        return [v / a[0] for v in a]

    def weights(self, design: str, setting: Any = None) -> list[Real]:
        """a_0..a_N with a_0 = 1. Angles are full ones, in degrees."""
        N = self.order
        if design == "basic":
            return [mpf(1)] * (N + 1)
        if design == "max-re":
            return self.maximise([0, 1], self.full)
        if design == "supercardioid":
            return self.maximise([1], self.half)
        if design == "slepian":
            return self.maximise([1], self.cap_moments(setting / 2))
        if design == "in-phase":
            return self.weights_of(power([1, 1], N))
        if design == "max-flat":
            slope = times(power([1, -1], setting), power([1, 1], N - setting - 1))
            g = [mpf(0)] + [c / (k + 1) for k, c in enumerate(slope)]
            return self.weights_of(plus(g, [at(g, -1)], -1))
        if design == "cap":
            return self.weights_of([1], self.cap_moments(setting / 2))
        if design == "trapezoid":
            wide, narrow = self.weights("cap", 1.375 * setting), self.weights("cap", 0.75 * setting)
            return [a * b for a, b in zip(wide, narrow, strict=True)]
        if design == "butterworth":
            cutoff, steepness = setting
            return [1 / mp.sqrt(1 + (mpf(n) / cutoff) ** (2 * steepness)) for n in range(N + 1)]
        if design == "dolph-chebyshev":  # T_2N(x0 cos(angle / 2)) = T_N(x0^2 (1 + x) - 1)
            x0 = mp.cosh(mp.acosh(mpf(10) ** (mpf(setting) / 20)) / (2 * N))
            u = [x0**2 - 1, x0**2]
            older, newer = [mpf(1)], u
            for _ in range(N - 1):
                older, newer = newer, plus(times([2 * c for c in u], newer), older, -1)
            return self.weights_of(newer)
        raise ValueError(design)

    def metrics(self, weights: list[Real]) -> dict[str, Real]:
        def sphere(d: Real) -> Real:
            return 2 * mp.pi ** (d / 2) / mp.gamma(d / 2)

        ring = sphere(self.dim - 1)
        g = [c / ring for c in self.pattern_of(weights)]
        g2 = times(g, g)
        total, front = self.integral(g2), self.integral(g2, self.half)
        return {
            "p": ring * self.integral(g),
            "e": ring * total,
            "q": sphere(self.dim) * sum(g) ** 2 / (ring * total),
            "r_v": self.integral([0] + g) / self.integral(g),
            "r_e": self.integral([0] + g2) / total,
            "fbr_db": 10 * mp.log10(front / (total - front)),
        }


def case(space: Space, design: str, setting: Any = None) -> dict[str, Any]:
    a = space.weights(design, setting)
    row = {
        "design": design,
        "order": space.order,
        "dimension": float(space.dim),
        "setting": setting,
    }
    return (
        row
        | {"weights": [float(v) for v in a]}
        | {k: float(v) for k, v in space.metrics(a).items()}
    )


def table() -> Iterator[dict[str, Any]]:
    grid = [(n, d) for n in (1, 2, 3, 5, 7) for d in (2, 2.5, 3, 4, 8)] + [
        (15, 2),
        (15, 3),
        (30, 2),
        (30, 3),
    ]
    for order, dim in grid:
        space = Space(order, dim)
        for design in ("basic", "max-re", "supercardioid", "in-phase"):
            yield case(space, design)
        for flatness in sorted({0, order // 2, order - 1}):
            yield case(space, "max-flat", flatness)
        for design, setting in (
            ("cap", 80),
            ("cap", 250),
            ("trapezoid", 45),
            ("slepian", 90),
            ("butterworth", (3, 5)),
        ):
            yield case(space, design, setting)
        if dim <= 3:
            yield case(space, "dolph-chebyshev", 30)


if __name__ == "__main__":
    rows = ",\n".join(json.dumps(row) for row in table())
    Path(__file__).with_name("designs.json").write_text(f"[\n{rows}\n]\n")
