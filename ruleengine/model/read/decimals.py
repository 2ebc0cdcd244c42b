"""Numbers in a table. The decimal mark is the one that other cells prove, and is never guessed."""

from collections.abc import Sequence

import polars as pl

_EITHER = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
_PROOF = {
    mark: rf"^[+-]?(\d*|\d{{1,3}}([{other} ']\d{{3}})+)[{mark}]\d+([eE][+-]?\d+)?$"
    for mark, other in ((".", ","), (",", "."))
}


def _tidy(cells: pl.Series) -> pl.Series:
    return cells.str.replace_many(
        ["−", "–", "\u00a0", "\u202f", "’"], ["-", "-", " ", " ", "'"]
    ).str.strip_chars()


def proven_mark(columns: Sequence[pl.Series]) -> str | None:
    """None if no cell settles it, and "" if cells disagree."""
    texts = [_tidy(cells.unique()) for cells in columns]
    texts = [cells.filter(~cells.str.contains(_EITHER)) for cells in texts]
    marks = [
        mark
        for mark, pattern in _PROOF.items()
        if any(cells.str.contains(pattern).any() for cells in texts)
    ]
    return None if not marks else marks[0] if len(marks) == 1 else ""


def read_numbers(
    cells: pl.Series, mark: str | None, is_stated: bool
) -> tuple[pl.Series, pl.Series | None]:
    """The numbers, and what is wrong with each cell that is neither a number nor empty.

    Only a mark that the user stated makes the other one group thousands in a cell such as 1.250.
    """
    if mark:
        swapped = cells if mark == "." else cells.str.replace_many([",", "."], [".", "?"])
        numbers = swapped.cast(pl.Float64, strict=False)
        if not numbers.null_count():
            return numbers, None
    text = pl.col("text")
    plain = pl.coalesce(
        *(
            pl.when(text.str.contains(pattern)).then(
                text.str.replace_all(f"[^0-9eE+{own}-]", "").str.replace(",", ".")
            )
            for own, pattern in _PROOF.items()
        ),
        pl.when(
            text.str.contains(r"^[+-]?\d{1,3}(( \d{3})+|('\d{3})+|(,\d{3}){2,}|(\.\d{3}){2,})$")
        ).then(text.str.replace_all(r"[ ',.]", "")),
        text,
    )
    is_grouped = text.str.contains(_EITHER) & ~text.str.contains(mark or "?", literal=True)
    number = (
        pl.when(~is_grouped)
        .then(plain)
        .when(is_stated)
        .then(text.str.replace(r"[.,]", ""))
        .cast(pl.Float64, strict=False)
    )
    doubt = "' is ambiguous: the mark may be decimal or group thousands; say which with --decimal"
    complaint = pl.concat_str(
        pl.lit("'"),
        text,
        pl.when(is_grouped).then(pl.lit(doubt)).otherwise(pl.lit("' is not a number")),
    )
    found = pl.DataFrame({"text": _tidy(cells)}).select(
        number=number, complaint=pl.when(number.is_null() & (text != "")).then(complaint)
    )
    return found["number"], found["complaint"] if found["complaint"].null_count() < len(
        found
    ) else None
