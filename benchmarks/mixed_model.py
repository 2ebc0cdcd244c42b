"""A model of ten sections of seven shapes, as an analysis program would export it.

Each member has five stations in each combination, all six forces, and its own lengths. A beam's
moments come from its end moments and a uniform load, so the rows of a diagram are in equilibrium.
"""

from pathlib import Path

import numpy as np
import polars as pl

STATIONS, COMBINATIONS = 5, 100
# Length [m], and the greatest N [kN], M_y and M_z [kNm]. Each member takes a random share of them.
SECTIONS = {
    "IPE 300": (5.0, 60, 50, 2),
    "HE 240 A": (4.0, 700, 70, 10),
    "HE 200 B": (3.5, 700, 60, 10),
    "RHS 150x100x5": (4.0, 150, 12, 3),
    "SHS 100x100x5": (3.0, 150, 5, 2),
    "CHS 114.3x4": (4.0, 100, 3, 2),
    "UPN 200": (3.0, 40, 12, 0.5),
    "L 90x90x9": (2.5, 50, 0.2, 0.1),
    "1/2 HE 200 B": (2.5, 200, 2, 2),
    "FL 100x20": (1.0, 60, 1, 0.1),
}
_MEMBERS_AT_ONCE = 2000


def model(rows: int, first: int = 0) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The forces and the members, numbered from `first`."""
    combinations = min(COMBINATIONS, rows // (STATIONS * 4 * len(SECTIONS)))
    count, random = rows // (STATIONS * combinations), np.random.default_rng(first)
    kinds = np.arange(count) % len(SECTIONS)
    length, N, M_y, M_z = np.array(list(SECTIONS.values()))[kinds].T[:, :, None, None]
    length = (length * random.uniform(0.7, 1.3, (count, 1, 1))).round(2)
    along = np.linspace(0, 1, STATIONS)

    def share(low: float = -1, high: float = 1) -> np.ndarray:
        return random.uniform(low, high, (count, combinations, 1))

    def bent(size: np.ndarray, span_load: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        start, end, middle = size * share() / 2, size * share() / 2, size * span_load
        moment = start + (end - start) * along + 4 * middle * along * (1 - along)
        return moment, (end - start + 4 * middle * (1 - 2 * along)) / length

    (M_y_Ed, V_z_Ed), (M_z_Ed, V_y_Ed) = bent(M_y, share(0, 0.6)), bent(M_z, 0 * share())
    columns = {
        "x [m]": length * along,
        "N_Ed [kN]": N * (share(-1, 0.4) + 0.01 * along),
        "V_y_Ed [kN]": V_y_Ed,
        "V_z_Ed [kN]": V_z_Ed,
        "T_Ed [kNm]": 1e-3 * M_z * share(),
        "M_y_Ed [kNm]": M_y_Ed,
        "M_z_Ed [kNm]": M_z_Ed,
    }
    row, names = pl.int_range(pl.len()), "M" + pl.Series(np.arange(count) + first).cast(pl.String)
    forces = pl.DataFrame(
        {name: np.broadcast_to(each, M_y_Ed.shape).ravel() for name, each in columns.items()}
    ).select(
        pl.lit(names).gather(row // (STATIONS * combinations)).alias("member"),
        ("ULS" + (row // STATIONS % combinations + 1).cast(pl.String)).alias("combination"),
        pl.all().round_sig_figs(6),
    )
    lengths = {f"{name} [m]": length.ravel() for name in ("L_cr_y", "L_cr_z", "L_LT")}
    sections = pl.Series(list(SECTIONS)).gather(kinds)
    return forces, pl.DataFrame({"member": names, "section": sections, **lengths})


def write_model(folder: Path, rows: int) -> None:
    step = _MEMBERS_AT_ONCE * COMBINATIONS * STATIONS
    with (
        (folder / "forces.csv").open("wb") as forces,
        (folder / "members.csv").open("wb") as members,
    ):
        for part, start in enumerate(range(0, rows, step)):
            frames = model(min(step, rows - start), part * _MEMBERS_AT_ONCE)
            for frame, file in zip(frames, (forces, members), strict=True):
                frame.write_csv(file, include_header=not part)
    case = 'code = "ec3"\nprocedure = "member"\ninputs = { steel = "S275" }\n'
    (folder / "case.toml").write_text(case)
