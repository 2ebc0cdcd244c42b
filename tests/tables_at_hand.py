"""Runs a table that a test has written, on one beam-column."""

import csv
from pathlib import Path

from support import member, run

BEAM = {"section": "IPE 300", "steel": "S235", "L_cr_y": "4 m", "L_cr_z": "4 m", "L_LT": "4 m"}


def batch(table, *options):
    """`table` is a file, or the text or bytes of one. The working folder must be the test's own."""
    lines = "".join(f'{name} = "{value}"\n' for name, value in BEAM.items())
    Path("case.toml").write_text(f'code = "ec3"\nprocedure = "member"\n[inputs]\n{lines}')
    if not isinstance(table, Path):
        Path("t.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
        table = "t.csv"
    Path("out.csv").unlink(missing_ok=True)
    ran = run("batch", "case.toml", table, "-o", "out.csv", *options)
    ran.out = " ".join(ran.out.split())
    written = Path("out.csv").read_text("utf-8-sig") if Path("out.csv").exists() else ""
    ran.rows = list(csv.DictReader(written.splitlines()))
    return ran


def column(ran, name):
    return [row[name] for row in ran.rows]


def numbers(ran, name):
    return list(map(float, column(ran, name)))


def alone(**inputs):
    """The utilisation of the same member as a single case."""
    return member(**BEAM | inputs).utilisation
