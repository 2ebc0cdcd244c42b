"""Reports as parts of a page that is not ours."""

from typing import TYPE_CHECKING

from ruleengine.api.design import Design
from ruleengine.api.result import Result
from ruleengine.report.calculation import Detail, calculation

if TYPE_CHECKING:
    from ruleengine.api.job_result import JobResult
    from ruleengine.api.model_result import ModelResult
    from ruleengine.comparing.comparison import Comparison


def html_fragment(
    found: "Result | Design | Comparison | ModelResult | JobResult",
    language: str = "en",
    detail: Detail = "full",
) -> str:
    """One `article` element, which `html_style` lays out."""
    from ruleengine.comparing.comparison import Comparison
    from ruleengine.report.comparison import comparison
    from ruleengine.report.design import design_document
    from ruleengine.report.writers.html import write_article

    if isinstance(found, Result):
        return write_article(calculation(found.record, language, detail))
    if isinstance(found, Design):
        best, beyond = (each.record if each else None for each in (found.result, found.beyond))
        return write_article(design_document(found.sizing, best, beyond, language, detail))
    if isinstance(found, Comparison):
        return write_article(comparison(found, language))
    return write_article(found.summary(language))


def drawings(result: Result, language: str = "en") -> list[dict[str, str]]:
    """The `title` and `svg` of each drawing to scale. A named mark is a group with `data-name`."""
    from ruleengine.record.figures import build_figures
    from ruleengine.report.figures.drawing import draw
    from ruleengine.report.wording import Wording

    say = Wording.of(language, result.outcome.program.translations)
    pictures = (draw(each, say) for each in build_figures(result.outcome) if not each.axes)
    return [{"title": each.caption, "svg": each.svg} for each in pictures]


def html_style() -> str:
    from ruleengine.report.writers.html import style_sheet

    return style_sheet()
