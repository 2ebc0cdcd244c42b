"""The Greek letters, as names spell them."""

import unicodedata

_LETTER_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi"
    " chi psi omega"
)
# Unicode spells lambda without its b.
GREEK = {
    spelt: unicodedata.lookup(f"GREEK {size} LETTER {name.replace('lambda', 'lamda').upper()}")
    for name in _LETTER_NAMES.split()
    for size, spelt in (("SMALL", name), ("CAPITAL", name.capitalize()))
}
