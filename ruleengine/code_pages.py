"""Tells the code page of text that is not Unicode, by which of them makes words of its bytes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from io import BytesIO
from itertools import islice, pairwise

# Where several fit equally, the first is taken.
_NAMES = {
    "cp1252": "Windows-1252",
    "cp1250": "Windows-1250",
    "cp1251": "Windows-1251",
    "cp850": "DOS 850",
    "mac_roman": "Mac Roman",
}
_MOST_LINES, _MOST_WORDS = 5_000, 500
# A word of each language, or group of languages, in small letters.
_LANGUAGES = [
    re.compile(pattern)
    for pattern in (
        "[a-z]*[àèéìòù]",
        "([a-zàâçéèêëîïôûüœ]*[a-zàé]|où)",
        "[a-zäöüßé]+",
        "[a-záéíóúüñ]+",
        "[a-záâãàçéêíóôõú]+",
        "[a-zåäöæøé]+",
        "[a-záéíóúýþðæö]+",
        "[a-zàçèéíïòóúü]+",
        "[a-ząćęłńóśźż]+",
        "[a-záčďéěíňóřšťúůýžäľô]+",
        "[a-záéíóöőúüű]+",
        "[a-zăâîşţ]+",
        "[a-zčćđšž]+",
        "[а-яёіїєґ]+",
    )
]
# Each where it may stand. Elsewhere it is likelier to be a letter of another page.
_SYMBOLS = re.compile(
    r"""[°·×÷±§£–’“”«»µ½©®™‰•№\u00a0] | (?<=m)[²³] | [²ªº](?![^\W\d]) | (?<![^\W\d])[„‘¿¡€—³¼¾]
    | —(?=\w) | (?<![tr])… | \b[øØ]\b""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class CodePage:
    """`example` is a word as it reads. `rival` is that word in another page that fits as well."""

    codec: str
    example: str = ""
    rival: str = ""

    @property
    def name(self) -> str:
        return _NAMES[self.codec]


def likely_code_page(samples: Iterable[bytes]) -> CodePage:
    found: dict[bytes, None] = {}
    for sample in samples:
        lines = islice((line for line in BytesIO(sample) if not line.isascii()), _MOST_LINES)
        found |= dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]{1,60}", b"".join(lines)))
    words = [word for word in found if not word.isascii()][:_MOST_WORDS]
    readings = {codec: [word.decode(codec, "replace") for word in words] for codec in _NAMES}
    oddness = {codec: _oddness(texts) for codec, texts in readings.items()}
    best, *others = (codec for codec in _NAMES if oddness[codec] == min(oddness.values()))
    differences = (
        (own, other)
        for codec in others
        for own, other in zip(readings[best], readings[codec], strict=True)
        if own != other
    )
    lettered = (text for text in readings[best] if not _SYMBOLS.sub("", text).isascii())
    example = next(lettered, "" if best == "cp1252" else readings[best][0])
    return CodePage(best, *next(differences, (example, "")))


def _oddness(texts: list[str]) -> int:
    """What is no word counts for more than a word of a second language."""
    words = [word for text in texts for word in _SYMBOLS.sub(" ", text).split()]
    foreign = [word for word in words if not word.isascii()]
    spelt = [word.lower() for word in foreign if _is_word(word)]
    fits = [[bool(language.fullmatch(word)) for word in spelt] for language in _LANGUAGES]
    in_any = sum(map(any, zip(*fits, strict=True)))
    return 3 * (len(foreign) - len(spelt)) + 2 * len(spelt) - in_any - max(map(sum, fits))


def _is_word(word: str) -> bool:
    if not word.isalpha() or (re.search("[a-zA-Z]", word) and re.search("[Ѐ-ӿ]", word)):
        return False
    if not re.search("[a-zA-ZЀ-ӿ]", word):
        return len(word) == 1 and word.lower() in "àèéìåäöüñ"
    return not any(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(word))
