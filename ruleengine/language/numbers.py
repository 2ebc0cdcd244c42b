"""Numbers and quantities as people type them, and as results print them."""

import math
import re
from fractions import Fraction
from functools import lru_cache

from ruleengine import limits
from ruleengine.errors import InputError, suggest
from ruleengine.language.units import SYMBOLS, Unit, find_unit

_TYPOGRAPHY = str.maketrans("−–\u00a0\u202f\u2009’", "--   '")
_QUANTITY = re.compile(
    r"([+-]?) *([0-9.,']*[0-9](?: [0-9]{3}(?![0-9])[0-9.,]*)*\.?)([eE][+-]?[0-9]{1,3})? *(.*)", re.S
)
_PRODUCT = re.compile(r"\s*([-+−]?[\d.,]{1,12}) ?([*×/]) ?([\d.,]{1,12})(\s*|\s*[^\W\deE_].{0,20})")
# In a value only: as a heading, t is more likely a thickness.
_TONNES = {"t": "tonf", "tm": "tonfm", "t m": "tonfm", "t·m": "tonfm", "t/m": "tonf/m"}
_PLAIN = re.compile(r"\d*[.,]?\d*")
_GROUPED = re.compile(r"([1-9]\d{0,2}([., '])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_COULD_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


def uses_decimal_comma(text: str) -> bool:
    return re.match(r"\s*[+−-]?[\d. ]+,\d+(?![\d.,])", text) is not None


def grouping_doubt(text: str) -> InputError | None:
    """The complaint about a number with a mark before exactly three digits, if it is one."""
    match = _QUANTITY.fullmatch(text.translate(_TYPOGRAPHY).strip())
    doubt = match and not match[3] and _COULD_BE_THOUSANDS.fullmatch(match[2])
    if not (match and doubt):
        return None
    sign, digits, mark = match[1], match[2], doubt[1]
    return InputError(
        f"'{text}' is ambiguous: the '{mark}' may be a decimal mark or group thousands",
        mend=f"write {sign}{digits.replace(mark, '')} or {sign}{digits}0",
    )


@lru_cache(maxsize=4096)
def parse_quantity(text: str, among_decimal_commas: bool = False) -> tuple[Fraction, Unit]:
    """Split "3,5 m" into its exact number and its unit.

    "1,250" is always refused. "1.250" is refused only beside values with decimal commas, where
    its point is as likely to group thousands.
    """
    if product := _PRODUCT.fullmatch(text):
        first, operator, second, symbol = product.groups()
        return _product(first, operator, second, symbol, among_decimal_commas or "," in text)
    match = _QUANTITY.fullmatch(text.translate(_TYPOGRAPHY).strip())
    if not match:
        raise InputError(f"'{text}' is not a number", mend="write digits, then the unit if any")
    sign, digits, exponent, symbol = match.groups()
    if ("," in digits or among_decimal_commas) and (doubt := grouping_doubt(text)):
        raise doubt
    number = Fraction(sign + _with_decimal_point(digits, text) + (exponent or ""))
    if number and not limits.SMALLEST_NUMBER <= abs(number) <= limits.LARGEST_NUMBER:
        raise InputError(f"'{text}' is outside the range of 1e-30 to 1e30", mend="check the value")
    unit = find_unit(_TONNES.get(symbol.strip(), symbol))
    if unit is None:
        mend = suggest(symbol, SYMBOLS) or "use a unit such as mm, kN, kNm or MPa"
        raise InputError(f"unknown unit '{symbol}' in '{text}'", mend=mend)
    return number, unit


def _product(
    first: str, sign: str, second: str, symbol: str, among_commas: bool
) -> tuple[Fraction, Unit]:
    """Two numbers, as in "0,7*5 m"."""
    factor, (other, unit) = (
        parse_quantity(first, among_commas)[0],
        parse_quantity(second + symbol, among_commas),
    )
    if sign == "/" and not other:
        raise InputError(f"'{first}/{second}' divides by zero", mend="check the value")
    return factor / other if sign == "/" else factor * other, unit


def _with_decimal_point(digits: str, text: str) -> str:
    if _PLAIN.fullmatch(digits):
        return digits.replace(",", ".")
    grouped = _GROUPED.fullmatch(digits)
    if not grouped:
        raise InputError(f"'{text}' is not a number", mend="use one decimal mark and no grouping")
    return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"


def format_number(value: float, digits: int = 4) -> str:
    """`digits` significant figures without trailing zeros; whole digits are never dropped."""
    if value == 0:
        return "0"
    if not math.isfinite(value):
        return "inf"
    if not 1e-4 <= abs(value) < 1e7:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def format_value(value: object, unit: str = "", digits: int = 4) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return f"{format_number(value, digits)} {unit}".rstrip()
    return str(value)


def format_utilisation(value: float) -> str:
    """Three decimals, or as many as it takes for a value above 1 not to read as 1."""
    if value >= 1e6:
        return "inf" if value >= 1e300 else format_number(value)
    decimals = 3
    while value > 1 and round(value, decimals) <= 1 and decimals < 12:
        decimals += 1
    return f"{value:.{decimals}f}"
