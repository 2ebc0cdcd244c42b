"""A table of independent cases, summed up."""

from collections.abc import Mapping

import polars as pl

from ruleengine.evaluate.arrays.verdicts import VERDICTS
from ruleengine.report import document as doc
from ruleengine.report.calculation import tone_of
from ruleengine.report.members import VERDICT_WORDS
from ruleengine.report.wording import Wording


def rows_summary(
    rows: pl.DataFrame, titles: Mapping[str, str], say: Wording, most: int
) -> list[doc.Block]:
    """`titles` is by the name of a check. Rows count from 0, as in Python."""
    counts = dict(rows["verdict"].value_counts().rows())
    worst = next((each for each in reversed(VERDICTS) if each in counts), "incomplete")
    parts = [
        f"{say(word).capitalize()}: {counts[key]}"
        for key, word in VERDICT_WORDS.items()
        if key in counts
    ]
    banner = doc.Banner(
        tone_of(worst),
        say(VERDICT_WORDS[worst]),
        "; ".join([say("rows: {count}", count=len(rows)), *parts]),
    )
    own = rows.select("verdict", "utilisation", "governing", "reason").with_row_index()
    ordered = own.sort(
        pl.col("verdict").cast(pl.Enum(VERDICTS)), "utilisation", descending=True, nulls_last=True
    )
    columns = (
        doc.Column(say("Row"), 1.3, True),
        doc.Column(say("Result"), 3),
        doc.Column(say("Ratio"), 2, True),
        doc.Column(say("Check"), 8),
    )
    lines = (
        doc.Row(
            (
                (str(at),),
                (doc.Strong(say(VERDICT_WORDS[verdict])),),
                (say.utilisation(used),),
                ((reason if verdict != "fail" else None) or say(titles.get(check) or check or ""),),
            ),
            tone_of(verdict),
        )
        for at, verdict, used, check, reason in ordered.head(most).rows()
    )
    return [banner, doc.Table(columns, tuple(lines))]
