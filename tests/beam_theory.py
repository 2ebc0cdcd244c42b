"""Beams worked independently of the clauses: statics, and buckling by finite elements. In N and mm."""

from dataclasses import dataclass

import numpy as np

E, G = 210_000, 210_000 / 2.6


@dataclass(frozen=True)
class Span:
    """Downward loads and sagging moments are positive. A cantilever is held at x = 0."""

    length: float
    q: float = 0
    points: tuple = ()
    ends: tuple = (0, 0)
    is_cantilever: bool = False

    def moment(self, x):
        length = self.length
        if self.is_cantilever:
            loads = sum(p * np.maximum(0, a - x) for a, p in self.points)
            return self.ends[1] - self.q * (length - x) ** 2 / 2 - loads
        loads = sum(p * np.minimum(x * (length - a), a * (length - x)) for a, p in self.points)
        chord = self.ends[0] + (self.ends[1] - self.ends[0]) * x / length
        return chord + self.q * x * (length - x) / 2 + loads / length

    def shear(self, x, side):
        near, far = x + side * 1e-4, x + side * 2e-4
        return (self.moment(far) - self.moment(near)) / (far - near)

    def peak(self, start=0, end=None):
        end = end or self.length
        places = [*np.linspace(start, end, 2001), *(a for a, _ in self.points if start <= a <= end)]
        return abs(self.moment(np.array(places))).max()

    def rows(self, shares, sign=1):
        """x, V and M, with two rows where a station meets a point load."""
        found = []
        for x in np.asarray(shares) * self.length:
            is_loaded = any(abs(x - a) < 1e-6 for a, _ in self.points)
            sides = [-1] if x == self.length else [-1, 1] if is_loaded else [1]
            found += [(x, sign * self.shear(x, side), self.moment(x)) for side in sides]
        return found

    def stations(self, shares=(0, 0.25, 0.5, 0.75, 1), sign=1):
        return [
            {"x": f"{x:.2f} mm", "V_z_Ed": f"{v:.1f} N", "M_y_Ed": f"{m:.0f} Nmm"}
            for x, v, m in self.rows(shares, sign)
        ]


def _hermite(t, size):
    values = [1 - 3 * t**2 + 2 * t**3, size * t * (1 - t) ** 2, 3 * t**2 - 2 * t**3]
    slopes = [6 * (t**2 - t) / size, 1 - 4 * t + 3 * t**2, 6 * (t - t**2) / size, 3 * t**2 - 2 * t]
    bends = [12 * t - 6, size * (6 * t - 4), 6 - 12 * t, size * (6 * t - 2)]
    return np.array([*values, size * t**2 * (t - 1)]), np.array(slopes), np.array(bends) / size**2


def critical_moment(span, I_z, I_t, I_w, z_j=0, z_g=0, turning=0, warping=0, part=None, count=48):
    """The largest moment at buckling. `turning` and `warping` count the fixed ends, from x = 0."""
    start, end = part or (0, span.length)
    loaded = [a for a, _ in span.points if start < a <= end]
    grid = [x for x in np.linspace(start, end, count + 1) if all(abs(x - a) > 5 for a in loaded)]
    nodes = np.unique([start, end, *grid, *loaded])
    half = 2 * len(nodes)
    stiffness, load = np.zeros((2, 2 * half, 2 * half))
    places, weights = np.polynomial.legendre.leggauss(4)
    for at, size in enumerate(np.diff(nodes)):
        v = slice(2 * at, 2 * at + 4)
        phi = slice(half + 2 * at, half + 2 * at + 4)
        for t, weight in zip((places + 1) / 2, weights * size / 2, strict=True):
            value, slope, bend = _hermite(t, size)
            moment, sloped = span.moment(nodes[at] + t * size), np.outer(slope, slope)
            stiffness[v, v] += weight * E * I_z * np.outer(bend, bend)
            stiffness[phi, phi] += weight * (G * I_t * sloped + E * I_w * np.outer(bend, bend))
            load[v, phi] += weight * moment * np.outer(bend, value)
            load[phi, v] += weight * moment * np.outer(value, bend)
            heights = span.q * z_g * np.outer(value, value)
            load[phi, phi] += weight * (heights - 2 * z_j * moment * sloped)
    for a, force in (each for each in span.points if each[0] in loaded):
        twist = half + 2 * int(np.argmin(abs(nodes - a)))
        load[twist, twist] += force * z_g
    is_free = span.is_cantilever and end == span.length
    held = [0, half, *([1] if is_free else [half - 2, 2 * half - 2])]
    held += [1, half - 1][:turning] + ([half + 1, 2 * half - 1][:warping] if I_w else [])
    kept = np.ix_(*[np.setdiff1d(np.arange(2 * half), held)] * 2)
    root = np.linalg.inv(np.linalg.cholesky(stiffness[kept]))
    return span.peak(start, end) / np.linalg.eigvalsh(root @ load[kept] @ root.T).max()
