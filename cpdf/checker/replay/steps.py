"""A step from one level to a finer one, as the tables of integers that the lister reads.

A character χ of the finer level turns the equation into Σ wᵢ·χ(xᵢ)·χ(−xᵢ) = χ(target). That is used twice.
Over the complex numbers no term is negative, which bounds each: the *waves* hold χ in fixed point.
Modulo a prime it is exact, and a combination of such equations is the hash: the *residues* hold χ there.
Any set of characters is sound. Those of the coarser level would tell nothing new.
"""

from functools import cache
from itertools import count
from math import gcd, isqrt
from typing import NamedTuple

import numpy as np

from cpdf.checker.cases import Term
from cpdf.checker.fields import Ints
from cpdf.checker.groups import is_prime
from cpdf.checker.replay import _lister
from cpdf.checker.replay.levels import Level

_PI = 3141592653589793238462643383279502884197  # times 10³⁹
_ONE = 10**39
_MOST_WAVES, _MOST_RESIDUES = 64, 32
_HASH_BITS = 40
#: A key leaves about 2 to this many lifts in a bucket, before the PSD test.
_BUCKET_BITS, _FEWEST_PROBES, _MOST_PROBES = 9, 5, 16
#: The power that stands for the largest χ(target). See lifts.hpp for the error.
_FULL_POWER = 2048


class Block(NamedTuple):
    """See tables.hpp."""

    codes: Ints
    places: Ints
    cells: Ints
    options: list[Ints]
    bits: Ints
    modulus: int


class Step:
    def __init__(self, coarse: Level, fine: Level) -> None:
        self.coarse, self.fine, case, group = coarse, fine, fine.case, fine.group
        self.above, e = group.reduction(coarse.moduli), group.exponent
        # Row a holds the exponents of ζ = exp(2πi/e) in the character with label a.
        table = group.coordinates * (e // np.array(group.factors)) @ group.coordinates.T % e
        labels = {row.tobytes(): a for a, row in enumerate(table)}
        # Of characters that give the same |χ(x)|, or conjugates under the Galois group, one is enough.
        duals = [
            np.array([labels[row.tobytes()] for row in table[:, fine.acting(each)]])
            for each in case.multipliers
        ]
        new = table[:, self.above == 0].any(axis=1) & (
            group.orbits([group.negation, *duals]) == group.identity
        )
        self._waves = table[new][:_MOST_WAVES]
        self._residues = list({(row == 0).tobytes(): row for row in table[new]}.values())[:_MOST_RESIDUES]

        # χ(G) = 0, and χ(N) is |N| or 0.
        forbidden = len(case.relative) * ~self._waves[:, fine.reduction[list(case.relative)]].any(axis=1)
        sums = np.maximum(case.target[0] - case.scale * (case.lam or 0) * forbidden, 0)
        self._largest = int(sums.max(initial=1))
        self.totals, self.energy = sums * _FULL_POWER // self._largest, int(fine.target[0])
        self.tight = all(self._copies(term) == len(term.images) for term in case.terms)
        self.prime, self._powers = _root_of_unity(e)
        self.turns, self.half = np.empty((0, fine.size), dtype=np.int16), 0
        self.hash = sum(
            int(fine.target.astype(object) @ self._character(c, 1, row))
            for c, row in enumerate(self._residues)
        )
        self.hash %= self.prime
        if case.t == 2 and self._may_turn():
            # Each block is then reduced by the multipliers on its own, and a match is tried
            # under each. The hash treats all characters alike, so no multiplier changes it.
            self.turns = np.array([2 * group.times(u) for u in range(2, e)], dtype=np.int16)
            self._residues, self.hash, self.tight = list(self._waves), 0, False
            self.half = int(sums[0]) * (self.prime + 1) // 2 % self.prime
        # Where few differences are wanted, many blocks soon have too many.
        scarce = np.flatnonzero(group.identity <= group.negation)[1:]
        scarce = scarce[fine.target[scarce] <= 3 * case.scale]
        self.shifts, self.overlaps = group.addition[scarce], fine.target[scarce] // min(case.weights)
        blocks = {kind: self._block(kind, case.terms[kind]) for kind in set(fine.kinds)}
        self.blocks = [blocks[kind] for kind in fine.kinds]
        # With an odd number of blocks the smaller side costs little, so reducing one block is enough.
        probes = self._probes() if case.t > 2 and case.t % 2 == 0 and self._may_turn() else []
        self.probes, self.slices = group.addition[probes], _slices(len(probes)) if probes else np.arange(0)
        self.key = sum(int(fine.target[g]) % 2 << i for i, g in enumerate(probes))
        self.native = _lister.Step(self)

    def _may_turn(self) -> bool:
        """Whether there are large blocks in a prime order, with a wave for every ± pair of characters."""
        case, v = self.fine.case, self.fine.case.v
        are_large = all(v < 4 * k < 3 * v for k in case.sizes)
        is_small_prime = 2 < v < 2 * _MOST_WAVES and is_prime(v)
        has_multipliers = case.has_only_shapes and self.fine.equivalence not in ("shifts", "none")
        return are_large and is_small_prime and has_multipliers

    def _probes(self) -> list[int]:
        """The first powers of a primitive root. A block's *key* is the parity of its Φ at those.

        A side's key is the sum of its blocks' keys, bit by bit. By the equation it fixes the other side's.
        The multipliers move the probes round all the powers, so they take any family into one of `_slices`.
        """
        v, sizes = self.fine.size, np.array(self.fine.case.sizes)
        root = next(r for r in range(2, v) if len({pow(r, i, v) for i in range(v)}) == v - 1)
        bits = int(self.bits(sizes[None, :, None]).max()) // 8 - (self.blocks[0].modulus - 1).bit_length()
        return [pow(root, i, v) for i in range(min(max(bits - _BUCKET_BITS, _FEWEST_PROBES), _MOST_PROBES))]

    def _copies(self, term: Term) -> int:
        """How many of a term's blocks are its source or the negative, on this level."""
        images, group = self.fine.acting(np.array(term.images)), self.fine.group
        return int(((images == group.identity).all(axis=1) | (images == group.negation).all(axis=1)).sum())

    def _character(self, c: int, factor: int, exponents: Ints) -> Ints:
        factor *= 1 if len(self.turns) else pow(5, 99 + c, self.prime)
        return np.asarray(self._powers[exponents] * factor % self.prime)

    def _block(self, i: int, term: Term) -> Block:
        fine, group, weight = self.fine, self.fine.group, self.fine.case.weights[term.blocks[0]]
        # If the block may take every shift of a cyclic H, and its size is prime to |H|, just one shift has
        # the moment Σ h·x(h) = 0. That is for the first step, where every shift keeps the cube.
        is_free = len(np.unique(fine.moves[i][:, 0] // 2)) == fine.size == group.exponent
        modulus = fine.size if self.coarse.size == 1 and is_free and gcd(term.size, fine.size) == 1 else 1
        radius = isqrt((_FULL_POWER * weight * self._copies(term) << 48) // self._largest)
        circle = (_circle(group.exponent) * radius // _ONE).astype(np.int64)
        columns = [group.coordinates @ (group.exponent // np.array(group.factors))]
        columns += [part for row in self._waves for part in circle[row].T]
        for c, row in enumerate(self._residues):
            for image in map(fine.acting, term.images):
                columns += self._character(c, weight, row[image]), self._powers[-row[image]]
        additive = np.array(columns, dtype=np.int64).T

        unknowns, codes, options = fine.unknowns[i], np.empty(fine.size, dtype=np.int64), []
        # An orbit adds to a whole orbit of the cube's places. The sum at one of those is asked for.
        cells = [self.above[[*plus, *minus]].min() for plus, minus, _ in unknowns]
        ways = [np.ones(1, dtype=object)] * self.coarse.size
        for u, ((plus, minus, values), cell) in enumerate(zip(unknowns, cells, strict=True)):
            codes[list(plus)], codes[list(minus)] = 2 * u, 2 * u + 1
            y, places = np.array(values, dtype=np.int64)[:, None], [*plus, *minus]
            x = np.where(codes[places] % 2, fine.m - y, y)
            sums, energies = x @ (self.above[places] == cell), weight * len(term.images) * (x * x).sum(axis=1)
            options.append(np.column_stack([y, sums, energies, x @ additive[places]]))
            ways[cell] = np.convolve(ways[cell], np.bincount(sums, minlength=1).astype(object))
        bits = np.full((self.coarse.size, self.coarse.m + 1), -1)
        for row, counts in zip(bits, ways, strict=True):
            row[: len(counts)] = [(n**8).bit_length() - 1 for n in counts]
        return Block(
            codes, np.array([plus[0] for plus, _, _ in unknowns]), np.array(cells), options, bits, modulus
        )

    def bits(self, cubes: Ints) -> Ints:
        """For each cube and block, 8·log₂ of about how many lifts it has."""
        counts = [block.bits[self.coarse.group.identity, cubes[:, i]] for i, block in enumerate(self.blocks)]
        return np.asarray(np.maximum(counts, 0).sum(axis=2).T)


def _slices(length: int) -> Ints:
    """Words of this length, of which every cycle of bits has one.

    Give each word that is two bits shorter a score. Somewhere on the cycle it is no less than on either side.
    Any score is sound. A smooth one has few peaks: about one word in `length` is kept.
    """
    words, j = np.arange(1 << length), np.arange(1, length - 1)
    weights = (j * (j + 1) * (length - 1 - j) * (length - j) << length) + (1 << j)
    before, here, after = ((words[:, None] >> j + i & 1) @ weights for i in (-1, 0, 1))
    return np.flatnonzero((here >= before) & (here >= after))


@cache
def _circle(e: int) -> Ints:
    """The cosine and sine of each 2πj/e, times 10³⁹. The series leaves an error far below 10⁻³⁰."""
    points = []
    for angle in (2 * _PI * j // e for j in range(e)):
        terms = [_ONE]
        for n in range(1, 64):
            terms.append(terms[-1] * angle // (n * _ONE) * (-1) ** (n + 1))
        points.append((sum(terms[::2]), sum(terms[1::2])))
    return np.array(points, dtype=object)


@cache
def _root_of_unity(e: int) -> tuple[int, Ints]:
    """A prime just above 2⁴⁰, and the powers of an ω of order e there."""
    candidates = count(((1 << _HASH_BITS) // e + 1) * e + 1, e)
    # A million divisions, which `is_prime` would do one by one.
    prime = next(p for p in candidates if pow(2, p - 1, p) == 1 and (p % np.arange(2, isqrt(p) + 1)).all())
    roots = (pow(base, (prime - 1) // e, prime) for base in count(2))
    root = next(
        root
        for root in roots
        if [pow(root, j, prime) for j in range(1, e + 1)].count(1) == 1 == pow(root, e, prime)
    )
    return prime, np.array([pow(root, j, prime) for j in range(e)], dtype=object)
