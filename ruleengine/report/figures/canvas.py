"""A few SVG elements, in pixels. Written by hand: a plotting library takes longer to import
than a whole report may take."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from html import escape

from ruleengine.report.document import Picture, printable
from ruleengine.report.maths.symbols import split_symbol

Point = tuple[float, float]
INK = "#1a1a1a"
FONT_SIZE = 12


def label_width(label: str) -> float:
    return 0.5 * FONT_SIZE * len(label)


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._elements: list[str] = []

    def add(self, tag: str, content: str = "", **attributes: str | float) -> None:
        pairs = (
            f'{name.replace("_", "-")}="{value if isinstance(value, str) else f"{value:.5g}"}"'
            for name, value in attributes.items()
        )
        self._elements.append(f"<{tag} {' '.join(pairs)}>{content}</{tag}>")

    @contextmanager
    def named(self, name: str) -> Iterator[None]:
        """Groups what is drawn meanwhile, so that a page can point at it."""
        self._elements += [f'<g data-name="{escape(printable(name))}">'] if name else []
        yield
        self._elements += ["</g>"] if name else []

    def path(self, points: Iterable[Point], closed: bool = False, /, **look: str | float) -> None:
        steps = "L".join(f"{x:.2f} {y:.2f}" for x, y in points)
        self.add("path", "", d=f"M{steps}{'Z' * closed}", **{"fill": "none", "stroke": INK, **look})

    def text(
        self, at: Point, label: str, anchor: str = "middle", turn: float = 0, fill: str = INK
    ) -> None:
        place = f"translate({at[0]:.1f} {at[1]:.1f})" + f" rotate({turn:.1f})" * bool(turn)
        self.add("text", _marked_up(label), transform=place, y=4, text_anchor=anchor, fill=fill)

    def picture(self, caption: str) -> Picture:
        size = (
            f'width="{self.width}" height="{self.height}" viewBox="0 0 {self.width} {self.height}"'
        )
        font = f'font-family="Libertinus Serif, Cambria, Times New Roman, serif" font-size="{FONT_SIZE}"'
        svg = (
            f'<svg xmlns="http://www.w3.org/2000/svg" role="img" {size} {font}>'
            f"<title>{escape(printable(caption))}</title>"
            f'<rect width="100%" height="100%" fill="#fff"/>{"".join(self._elements)}</svg>'
        )
        return Picture(svg, caption, self.width, self.height)


def _marked_up(label: str) -> str:
    """A label that starts with a symbol's name shows the symbol."""
    name, space, rest = printable(label).partition(" ")
    parts = split_symbol(name) if not rest or rest[0] in "=[(" else None
    if parts is None:
        return escape(printable(label))
    letter, is_barred, subscript = parts
    bar = ' text-decoration="overline"' * is_barred
    drop = 3 if subscript else 0
    return (
        f'<tspan font-style="italic"{bar}>{letter}</tspan>'
        f'<tspan dy="{drop}" font-size="9">{escape(subscript)}</tspan>'
        f'<tspan dy="{-drop}">{escape(space.replace(" ", chr(160)) + rest)}</tspan>'
    )
