"""The mixed model from CSV to CSV, as a whole command, beside the yardstick and a peer.

Give the numbers of rows to try. The peer is left out unless eurocodepy is installed.
"""

import importlib.util
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import EXAMPLES, usage

ROUNDS, YARDSTICK_ROWS, PEER_ROWS = 3, 1_000_000, 20_000
PEER_NAMES = {"HE 240 A": "HEA240", "HE 200 B": "HEB200", "CHS 114.3x4": "CHS114_3x4"}


def yardstick() -> float:
    from baseline import in_chunks, workload

    arrays, times = workload(YARDSTICK_ROWS, 1)[0], []
    for _ in range(5):
        start = time.process_time()
        in_chunks(*arrays)
        times.append(time.process_time() - start)
    return statistics.median(times) / YARDSTICK_ROWS


def peer() -> float:
    """A loop over its checks of the cross-section and of buckling, on the shapes that it has."""
    from eurocodepy import ec3
    from eurocodepy.ec3.uls.cross_section import SectionForces, section_check_profile
    from eurocodepy.ec3.uls.member_buckling import member_check_profile
    from mixed_model import model

    known = ec3.ProfilesI | ec3.ProfilesRHS | ec3.ProfilesSHS | ec3.ProfilesCHS
    forces, members = model(PEER_ROWS)
    rows = [
        (known[name], *row[3:9], 1000 * row[-1])
        for row in forces.join(members, "member").rows()
        if (name := PEER_NAMES.get(row[9], row[9].replace(" ", ""))) in known
    ]
    start = time.process_time()
    for profile, N, V_y, V_z, T, M_y, M_z, L in rows:
        section_check_profile(profile, 275, SectionForces(-N, M_y, M_z, V_y, V_z, T))
        member_check_profile(
            profile, 275, n_ed=max(-N, 0), my_ed=abs(M_y), mz_ed=abs(M_z), lcr_y=L, lcr_z=L
        )
    return (time.process_time() - start) / len(rows)


def apart(*arguments: object) -> str:
    """In a process of its own, since a child starts with the peak memory of its parent."""
    command = [sys.executable, __file__, *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def measure(folder: Path, rows: int) -> None:
    apart("write", folder, rows)
    case, forces, members = (folder / name for name in ("case.toml", "forces.csv", "members.csv"))
    program = [sys.executable, "-m", "ruleengine"]
    batch = [*program, "batch", case, forces, "--members", members, "-o", folder / "out.csv"]
    runs = []
    for _ in range(ROUNDS):
        check, ours = usage(*program, "check", EXAMPLES / "column.toml"), usage(*batch)
        by_hand = float(apart("yardstick")) * rows
        runs.append(
            (ours.seconds, ours.megabytes, ours.seconds / by_hand, ours.seconds / check.seconds)
        )
    seconds, megabytes, of_numpy, of_check = map(statistics.median, zip(*runs, strict=True))
    print(
        f"{rows:,} rows: {seconds:.1f} s, {megabytes:.0f} MB; "
        f"{of_numpy:.0f} times NumPy, {of_check:.1f} times one check"
    )


def main() -> None:
    for rows in sys.argv[1:] or ["4000", "1000000", "10000000"]:
        with tempfile.TemporaryDirectory() as name:
            measure(Path(name), int(rows))
    if importlib.util.find_spec("eurocodepy"):
        print(f"a loop over eurocodepy: {peer() / yardstick():.0f} times NumPy")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["write", folder, rows]:
            from mixed_model import write_model

            write_model(Path(folder), int(rows))
        case ["yardstick"]:
            print(yardstick())
        case _:
            main()
