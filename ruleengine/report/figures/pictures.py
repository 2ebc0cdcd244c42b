"""Sets the figures of a record in rows that fit the page."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ruleengine.record.model import Figure
from ruleengine.report.document import Picture, Pictures
from ruleengine.report.figures.chart import chart
from ruleengine.report.figures.drawing import draw
from ruleengine.report.wording import Wording

PAGE_WIDTH = 660


def picture_rows(figures: Sequence[Figure], say: Wording, scale: float = 1) -> Iterator[Pictures]:
    row: list[Picture] = []
    for drawn in ((chart if figure.axes else draw)(figure, say) for figure in figures):
        picture = replace(
            drawn, width=round(drawn.width * scale), height=round(drawn.height * scale)
        )
        if row and sum(each.width for each in [*row, picture]) > PAGE_WIDTH:
            yield Pictures(tuple(row))
            row = []
        row.append(picture)
    if row:
        yield Pictures(tuple(row))
