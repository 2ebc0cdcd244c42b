"""Limits of size and nesting. Each is far above real use; docs/limits.md lists them."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

FILE_BYTES = 2_000_000
REQUEST_BYTES = 2_000_000
JOB_REQUEST_BYTES = 20_000_000
UPLOAD_BYTES = 200_000_000
KEPT_UPLOAD_BYTES = 1_000_000_000
KEPT_UPLOADS = 2_000
KEPT_RUNS = 4
ARCHIVE_FILES = 500
GRID_MEMBERS = 50_000
RECORD_BYTES = 100_000_000
PACK_FILES = 2_000
PACK_BYTES = 20_000_000
PROPERTY_ROUNDS = 1_000
LAYERS = 16
FORMULA_DEPTH = 90
TRACE_TERMS = 1_000_000
DEPENDENCY_DEPTH = 500
RECORD_DEPTH = 8
LIST_ITEMS = 10_000
ITERATION_ROUNDS = 1_000
EVALUATION_STEPS = 300_000
TRIAL_STEPS = 3_000_000
EIGENVALUE_SIZE = 24
EIGENVALUE_SHAPES = 6
ARRAY_STEPS = 1_000_000
TABLE_COLUMNS = 1_000
TABLE_LINE_BYTES = 1_000_000
ROWS_ABOVE_HEADINGS = 59
GATHERED_ROWS = 400
CONDENSED_STRETCHES = 50
WORKBOOK_BYTES = 2_000_000_000
MODEL_TEXT_BYTES = 500_000_000
WORKBOOK_ERRORS = 2_000_000
ACTIONS = 200
COMBINATIONS = 5_000
LOAD_CASES = 2_000
JOB_PARTS = 500
JOB_TEXTS = 100
JOB_TEXT_CHARACTERS = 20_000
PROJECT_DETAILS = 20
LOGO_BYTES = 1_000_000
LOGO_PIXELS = 4_000
PROOF_SECONDS = 10
VALUE_CHARACTERS = 200
SPELLING_FORMS = 5_000
SPELLING_DEPTH = 4
LARGEST_NUMBER = 1e30
SMALLEST_NUMBER = 1e-30

_PYTHON_FRAMES = 8_000


def allow_deep_recursion() -> None:
    """Values are resolved on demand, so a long chain of them needs more than Python's default."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _PYTHON_FRAMES))


@contextmanager
def collector_paused() -> Iterator[None]:
    """While a large structure is built, the garbage collector would walk it again and again."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
