"""Group names as people write them."""

import re
import unicodedata

from cpdf import limits
from cpdf.algebra.numbers import factorise
from cpdf.errors import InputError

_NUMBER = r"[0-9]{1,30}"
_CYCLIC = re.compile(rf"(?:[zc]_?|z/)?\(?({_NUMBER})\)?z?(?:\^({_NUMBER}))?")
_FIELD = re.compile(rf"(?:gf|f_?)\(?({_NUMBER})(?:\^({_NUMBER}))?\)?(?:\^({_NUMBER}))?")
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")


def parse_factors(name: str) -> tuple[int, ...]:
    """The cyclic factors of `Z3xZ6`, `C3 × C6`, `Z/18`, `[3,6]`, `Z2^4`, `GF(25)` and the like."""
    text = _SUPERSCRIPTS.sub(lambda match: "^" + match[0], name)
    text = unicodedata.normalize("NFKC", text).lower()
    text = re.sub(r"\\times|\\oplus", "x", text)
    text = re.sub(r"(?<=[0-9])\s+(?=[0-9])", "x", text)
    text = re.sub(r"\\math(?:bb|bf|rm)|\\b(?=z)|[\s{}$]", "", text)
    if re.fullmatch(r"\[.*\]|\([^()]*\)", text):
        text = text[1:-1]
    factors: list[int] = []
    order = 1
    for term in re.split(r"[x×*⊕+,]", text):
        term = re.sub(r"^\((.*)\)(?=\^|$)", r"\1", term)
        if match := _FIELD.fullmatch(term):
            base, copies = _field(int(match[1]), int(match[2] or 1), name)
            copies *= int(match[3] or 1)
        elif match := _CYCLIC.fullmatch(term):
            base, copies = int(match[1]), int(match[2] or 1)
        else:
            raise InputError(f"cannot read the group {name[:60]!r}: write it like Z18, Z3xZ6, Z2^4 or GF(25)")
        if base == 0 or copies == 0:
            raise InputError(f"the group {name[:60]!r} has a factor or an exponent 0")
        order *= base ** min(copies, 64)
        limits.require(order, limits.GROUP_ORDER, f"the order of {name[:60]}")
        factors += [base] * (copies if base > 1 else 1)
    return tuple(factors)


def _field(base: int, exponent: int, name: str) -> tuple[int, int]:
    """The additive group of GF(p^e) is e copies of Z_p."""
    limits.require(base, limits.GROUP_ORDER, f"the order of {name[:60]}")
    primes = factorise(base)
    if len(primes) != 1:
        raise InputError(f"there is no field of order {base}: it is not a prime power")
    [(p, e)] = primes.items()
    return p, e * exponent
