"""How names and units look in print: `lambda_bar_y` as a barred lambda with a subscript."""

import re
from functools import lru_cache

from ruleengine.language.letters import GREEK
from ruleengine.report.maths.boxes import Atom, Barred, Box, Script, row

_UNIT_SIGNS = {"deg": "°", "degC": "°C", "percent": "%"}
_SUPERSCRIPTS = str.maketrans("23456789", "²³⁴⁵⁶⁷⁸⁹")


def split_symbol(name: str) -> tuple[str, bool, str] | None:
    """Its letter, whether that is barred, and its subscript. None for a name made of words.

    Text in braces stands in for the letter, as in `{c/t}_w`.
    """
    head, *rest = name.split("_")
    letter = GREEK.get(head, head)
    if head[:1] + head[-1:] == "{}":
        letter = head[1:-1]
    elif len(letter) != 1 or not letter.isalpha() or (" " in name and not rest):
        return None
    is_barred = rest[:1] == ["bar"]
    return letter, is_barred, ",".join(GREEK.get(part, part) for part in rest[is_barred:])


@lru_cache(maxsize=4096)
def symbol_box(name: str) -> Box:
    if name[:1] == "{" and (text := split_symbol(name)):
        return (
            Script(Atom("word", text[0]), Atom("word", text[2]))
            if text[2]
            else Atom("word", text[0])
        )
    call, dot, own = name.rpartition(".")
    own, bracket, position = own.partition("[")
    box: Box = Atom("word", own)
    if parts := split_symbol(own):
        letter, is_barred, subscript = parts
        box = Barred(Atom("letter", letter)) if is_barred else Atom("letter", letter)
        box = Script(box, Atom("word", subscript)) if subscript else box
    before, after = (Atom("word", text) for text in (call + dot, bracket + position))
    return row(*([before] if call else []), box, *([after] if bracket else []))


def printed_unit(symbol: str) -> str:
    symbol = symbol.replace("^(-1)", "⁻¹")
    if "^" in symbol:
        return symbol.replace("*", "·")
    return re.sub(r"[A-Za-z]+", lambda word: _UNIT_SIGNS.get(word[0], word[0]), symbol).translate(
        _SUPERSCRIPTS
    )
