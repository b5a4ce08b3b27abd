"""The hypotheses of the theorems that a certificate may rest on. docs/theorems.md states them.

A certificate cites one as its name and the numbers at which it is applied.
"""

from collections.abc import Callable
from functools import partial
from math import gcd, isqrt, prod
from typing import Any

import numpy as np

from cpdf.checker.cases import Case
from cpdf.checker.fields import items, number, require
from cpdf.checker.groups import Group, is_prime

_LARGEST_QUOTIENT = 1024


def _split(n: int, p: int) -> tuple[int, int]:
    """The e and u of n = pᵉu with p ∤ u."""
    e = next(e for e in range(n.bit_length() + 1) if n % p ** (e + 1))
    return e, n // p**e


def _is_power(u: int, p: int, modulus: int) -> bool:
    """Whether u is a power of p, modulo the part of `modulus` that is prime to p."""
    w = _split(modulus, p)[1]
    return any(pow(p, j, w) == u % w for j in range(w))


def _n(case: Case, count: int) -> int:
    """That of the nontrivial blocks, if there are so many and the equation is ordinary; or else 0."""
    sizes = [k for k in case.sizes if 1 < k < case.v - 1]
    applies = len(sizes) == count and case.relative == (0,) and case.scale == 1
    return sum(k * (case.v - k) for k in sizes) // (case.v - 1) if applies else 0


def _schuetzenberger(case: Case) -> bool:
    return case.v % 2 == 0 and isqrt(_n(case, 1)) ** 2 != _n(case, 1)


def _bruck_ryser_chowla(case: Case, p: int) -> bool:
    """The Hilbert symbol of n and ±λ is −1 at p."""
    if not (n := _n(case, 1)) or case.v % 2 == 0 or p == 2 or not is_prime(p):
        return False
    lam = next(k for k in case.sizes if 1 < k < case.v - 1) - n
    (a, u), (b, w) = _split(n, p), _split((-1) ** (case.v // 2) * lam, p)
    return bool(pow((-1) ** (a * b) * u**b * w**a, p // 2, p) != 1)


def _mann(case: Case, p: int, q: int) -> bool:
    primes = is_prime(p) and is_prime(q) and p != q and case.v % q == 0
    return primes and _n(case, 1) > 0 and _split(_n(case, 1), p)[0] % 2 == 1 and _is_power(-1, p, q)


def _kernel_is_small(case: Case, n: int, p: int, w: int) -> bool:
    """Whether H = Z_pᵉ × G/wG is not trivial, and |G|/|H| < pᵃ for the largest p²ᵃ that divides n."""
    if not n or not is_prime(p) or w % p == 0:
        return False
    order = p ** _split(case.group.exponent, p)[0] * prod(gcd(w, factor) for factor in case.group.factors)
    return bool(order > 1 and case.v // order < p ** (_split(n, p)[0] // 2))


def _turyn(case: Case, p: int, w: int) -> bool:
    return _kernel_is_small(case, _n(case, 1), p, w) and _is_power(-1, p, w)


def _arasu_xiang(case: Case, p: int) -> bool:
    return p % 4 == 3 and _kernel_is_small(case, _n(case, 2), p, 2)


def _parity(case: Case, chosen: int) -> bool:
    """The set S of blocks is given by the bits of a number."""
    h, inside = case.v // 2, [chosen >> i & 1 for i in range(case.t)]
    applies = (
        case.v % 2 == 1 and set(case.shapes) == {"symmetric"} and case.relative == (0,) and case.scale == 1
    )
    pairs = sum(h - k // 2 if bit else k // 2 for k, bit in zip(case.sizes, inside, strict=True))
    return applies and (sum(inside) - (case.lam or 0)) % 2 == 1 and pairs < h


def _character_values(case: Case, *factors: int, pause: Callable[[], None] = lambda: None) -> bool:
    """The numbers are prime powers: the orders of the cyclic factors of a quotient that has no image."""
    from cpdf.checker.replay.images import has_image

    def is_quotient(q: int) -> bool:
        p = next(p for p in range(2, q + 1) if q % p == 0)
        ranks = [sum(order % q == 0 for order in each) for each in (factors, case.group.factors)]
        return _split(q, p)[1] == 1 and ranks[0] <= ranks[1]

    is_small = min(factors, default=1) > 1 and prod(factors) <= _LARGEST_QUOTIENT
    if not (_n(case, 1) and is_small and all(map(is_quotient, factors))):
        return False
    return not has_image(case.v, next(k for k in case.sizes if 1 < k < case.v - 1), Group(factors), pause)


def _fixes_ideals(u: int, m: int, exponent: int) -> bool:
    return all(_is_power(u, p, exponent) for p in range(2, m + 1) if m % p == 0 and is_prime(p))


def _quotient_multiplier(case: Case, u: int, m: int) -> bool:
    """The second multiplier theorem, for the block's image in G/N or the complement of that image."""
    group, v = case.group, case.v // len(case.relative)
    k = min(case.sizes[0], v - case.sizes[0])
    if k < 2:
        return True  # such a set has every multiplier
    generators, n = group.coordinates[list(group.generators)], k * (v - k) // (v - 1)
    exponent = next(e for e in range(1, v + 1) if np.isin(group.indices(e * generators), case.relative).all())
    return n % m == 0 and m > k - n and gcd(m, v) == 1 and _fixes_ideals(u, m, exponent)


def _multiplier(case: Case, u: int, m: int) -> bool:
    return _n(case, 1) > 0 and _quotient_multiplier(case, u, m)


def _relative_multiplier(case: Case, u: int, divisor: int, m: int) -> bool:
    divides = case.sizes[0] % divisor == 0 and divisor > (case.lam or 0) and gcd(divisor, case.v) == 1
    return divides and _fixes_ideals(u, divisor, case.group.exponent) and _quotient_multiplier(case, u, m)


def _hall_multiplier(case: Case, u: int, order: int) -> bool:
    """The order is that of a cyclic Hall subgroup inside N."""
    k, exponent = case.sizes[0], case.group.exponent
    is_hall = (
        order > 1 and gcd(exponent, len(case.relative)) % order == 0 and gcd(k * order, case.v // order) == 1
    )
    return is_hall and _fixes_ideals(u, k, exponent)


#: For each name, the test of the hypotheses, and the letters of its numbers. Those with a u give multipliers.
THEOREMS: dict[str, tuple[Callable[..., bool], str]] = {
    "Schützenberger's theorem": (_schuetzenberger, ""),
    "the Bruck–Ryser–Chowla theorem": (_bruck_ryser_chowla, "p"),
    "Mann's test": (_mann, "pq"),
    "Turyn's exponent bound": (_turyn, "pw"),
    "the Arasu–Xiang bound": (_arasu_xiang, "p"),
    "the parity theorem": (_parity, "S"),
    "the test by character values": (_character_values, "H"),
    "the second multiplier theorem": (_multiplier, "um"),
    "the multiplier theorem for relative difference sets": (_relative_multiplier, "udm"),
    "the multiplier theorem for a cyclic Hall subgroup": (_hall_multiplier, "ud"),
}


def narrowed(
    case: Case, citations: Any, equivalence: str, pause: Callable[[], None] = lambda: None
) -> Case | None:
    """What is left to search of a case that counts correctly: nothing, or the sets that multipliers fix."""
    multipliers = []
    for citation in items(citations, "the theorems"):
        name, *given = items(citation, "a theorem") or [None]
        require(
            isinstance(name, str) and name in THEOREMS, "it cites a theorem that this release does not know"
        )
        holds, letters = THEOREMS[name]
        low, high = (0, 1 << case.t) if letters == "S" else (1, 2 * case.v)
        count = len(letters)
        if letters == "H":  # a group, with a number for each factor
            holds, count = partial(holds, pause=pause), len(given)
        numbers = [number(x, f"a number of {name}", low, high) for x in items(given, name, count)]
        is_bare = case.t == 1 and case.record.keys() <= {"group", "sizes", "lambda", "relative"}
        applies = "u" not in letters or (is_bare and gcd(numbers[0], case.v) == 1)
        require(case.v > 1 and applies and holds(case, *numbers), f"the hypotheses of {name} do not hold")
        if "u" not in letters:
            require(len(citations) == 1, f"{name} needs no other theorem")
            return None
        multipliers.append(numbers[0])
    if not multipliers:
        return case
    k = case.sizes[0]
    require(equivalence != "none", "a multiplier theorem needs an equivalence with shifts")
    is_regular = 0 < k != (case.lam or 0) * len(case.relative)
    require(
        gcd(k, case.v) == 1 or (len(multipliers) == 1 and is_regular),
        "no translate need be fixed by the multipliers",
    )
    return Case(case.record | {"multipliers": multipliers})
