"""The first `ruleengine check` after installing a wheel, against importing sympy and networkx.

The wheel is built and installed in a scratch folder, and takes its dependencies from this Python.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import EXAMPLES, medians, process

TARGET = 2.5


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target"]
        subprocess.run([*pip, scratch / "site", EXAMPLES.resolve().parent], check=True)
        # Nothing can be cached below a file, so every run is a first run.
        (scratch / "file").touch()
        os.environ["RULEENGINE_CACHE"] = str(scratch / "file" / "cache")
        os.environ["PYTHONPATH"] = str(scratch / "site")
        check = [sys.executable, "-P", "-m", "ruleengine", "check", EXAMPLES / "beam-column.toml"]
        codes = ("ntc18", "ec3", "ec3+it")
        *firsts, yardstick = medians(
            9,
            *(process(*check, "--code", code) for code in codes),
            process(sys.executable, "-c", "import sympy, networkx"),
        )
    print(f"the imports {yardstick:.2f} s")
    for code, first in zip(codes, firsts, strict=True):
        print(f"{code}: first check {first:.2f} s, ratio {first / yardstick:.2f} (target {TARGET})")


if __name__ == "__main__":
    main()
