"""What every answer can do: print, show itself in a notebook, and be saved as a report."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ruleengine.errors import InputError
from ruleengine.files import write_atomically
from ruleengine.report.document import Document
from ruleengine.report.formats import choose_format, render
from ruleengine.report.writers.text import write_text


class Shown:
    def document(self, language: str = "en") -> Document:
        raise NotImplementedError

    def to_json(self) -> str:
        raise NotImplementedError

    def report(self, format: str = "html", language: str = "en") -> bytes:
        """The report as the bytes of a file: text, json, md, html, pdf or docx."""
        chosen = choose_format(format, None)
        return (
            self.to_json().encode() if chosen == "json" else render(self.document(language), chosen)
        )

    def save(self, path: str | Path, language: str = "en") -> None:
        """Write the report, in the format that the file's name implies."""
        write_atomically(Path(path), self.report(choose_format(None, Path(path)), language))

    def _repr_html_(self) -> str:
        from ruleengine.report.writers.html import write_fragment

        return write_fragment(self.document())

    def __str__(self) -> str:
        return write_text(self.document())


def pandas_frame(columns: Mapping[str, Any]) -> Any:
    """From the columns of a polars frame, without the further library that polars itself would need."""
    try:
        import pandas  # type: ignore[import-untyped]
    except ImportError:
        raise InputError("pandas is not installed", mend="run: pip install pandas") from None
    return pandas.DataFrame({name: cells.to_numpy() for name, cells in columns.items()})
