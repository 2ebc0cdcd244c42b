"""Time and peak memory of tables that share little: rows that all differ in their sizes, and joints."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from timing import EXAMPLES, usage

MEMBER = """code = "ec3"
procedure = "member"
inputs = { steel = "S275", L_cr_y = "3 m", L_cr_z = "3 m", L_LT = "3 m" }
"""
SIZES = {"h": (200, 400), "b": (100, 200), "t_w": (6, 12), "t_f": (10, 20)}
FORCES = {"N_Ed [kN]": (-300, 100), "V_z_Ed [kN]": (0, 100), "M_y_Ed [kNm]": (-50, 50)}
JOINT = {"t_p [mm]": (15, 30), "M_j_Ed [kNm]": (20, 200), "V_z_Ed [kN]": (0, 150)}


def write(folder: Path, kind: str, rows: int) -> None:
    random = np.random.default_rng(1)
    spans = JOINT if kind == "joints" else {f"{n} [mm]": each for n, each in SIZES.items()} | FORCES
    table = pl.DataFrame(
        {name: random.uniform(*ends, rows).round(4) for name, ends in spans.items()}
    )
    if kind == "sizes":
        table = table.with_columns(shape=pl.Series(random.choice(["I", "channel", "tee"], rows)))
    table.write_csv(folder / "rows.csv")
    case = (EXAMPLES / "moment-joint.toml").read_text() if kind == "joints" else MEMBER
    (folder / "case.toml").write_text(case)


def main() -> None:
    for kind in ("sizes", "joints"):
        for rows in map(int, sys.argv[1:] or ["100000", "1000000"]):
            with tempfile.TemporaryDirectory() as name:
                # In a process of its own, since a child starts with the peak memory of its parent.
                subprocess.run(
                    [sys.executable, __file__, "write", name, kind, str(rows)], check=True
                )
                case, table, out = (
                    Path(name, file) for file in ("case.toml", "rows.csv", "out.csv")
                )
                used = usage(sys.executable, "-m", "ruleengine", "batch", case, table, "-o", out)
            print(f"{kind}, {rows:,} rows: {used.seconds:.1f} s, {used.megabytes:.0f} MB")


if __name__ == "__main__":
    write(Path(sys.argv[2]), sys.argv[3], int(sys.argv[4])) if sys.argv[1:2] == [
        "write"
    ] else main()
