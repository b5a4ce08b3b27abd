"""The exact verifier: it subtracts coordinates and counts, in integers.

It shares no code with any search. It uses none of Group's tables, only its factors.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpdf.algebra.groups import Element
from cpdf.designs.family import Family

_Array = NDArray[np.integer[Any]]
_PAIRS_AT_ONCE = 1 << 17


@dataclass(frozen=True)
class Verdict:
    """Whether a family is a difference family. It is true if so."""

    valid: bool
    #: How often every nonzero difference must occur; None if the sizes allow no integer.
    lam: int | None
    #: The count that `excess` and `missing` are measured against: λ, or else the commonest count.
    expected: int = 0
    #: The differences that occur too often, and too rarely, with how often they do occur.
    excess: dict[Element, int] = field(default_factory=dict)
    missing: dict[Element, int] = field(default_factory=dict)
    #: In an invalid family, the blocks (numbered from 1) that a nonzero shift fixes.
    short_orbits: tuple[int, ...] = ()

    def __bool__(self) -> bool:
        return self.valid


def verify(family: Family, lam: int | None = None) -> Verdict:
    """Check that every nonzero element is a difference equally often, or exactly `lam` times."""
    return verify_all([family], [lam])[0]


def verify_all(families: Sequence[Family], lams: Sequence[int | None] | None = None) -> list[Verdict]:
    """`verify` for many families, in time linear in their number."""
    alike = defaultdict(list)
    for position, family in enumerate(families):
        alike[family.group.factors, family.sizes].append(position)
    verdicts = {}
    for (factors, sizes), positions in alike.items():
        batch = max(1, _PAIRS_AT_ONCE // prod(factors))
        for start in range(0, len(positions), batch):
            part = positions[start : start + batch]
            counts = np.zeros((len(part), prod(factors)), dtype=np.int64)
            for i, k in enumerate(sizes):
                members = np.array([families[p].blocks[i] for p in part], dtype=np.int32)
                counts += _count_differences(factors, members.reshape(len(part), k, len(factors)))
            even = (counts[:, 1:] == counts[:, -1:]).all(axis=1).tolist()
            for p, row, is_even in zip(part, counts, even, strict=True):
                verdicts[p] = _judge(families[p], row, is_even, lams[p] if lams else None)
    return [verdicts[position] for position in range(len(families))]


def all_valid(factors: tuple[int, ...], sizes: Sequence[int], lam: int, indicators: _Array) -> bool:
    """Whether each t × v array of 0 and 1 is a difference family with these parameters."""
    if ((indicators != 0).sum(axis=2) != sizes).any():
        return False
    counts = np.zeros((len(indicators), prod(factors)), dtype=np.int64)
    for i, k in enumerate(sizes):
        members = np.stack(np.unravel_index(np.nonzero(indicators[:, i])[1], factors), axis=-1)
        counts += _count_differences(factors, members.reshape(len(indicators), k, len(factors)))
    return bool((counts[:, 1:] == lam).all())


def _count_differences(factors: tuple[int, ...], blocks: _Array) -> _Array:
    """For blocks × members × coordinates, how often each element is a difference within each block."""
    count, k, _ = blocks.shape
    v = prod(factors)
    counts = np.zeros((count, v), dtype=np.int64)
    height = max(1, min(k, _PAIRS_AT_ONCE // max(k, 1)))
    batch = max(1, _PAIRS_AT_ONCE // max(k * height, v))
    for start in range(0, count, batch):
        part = blocks[start : start + batch].astype(np.int32)
        for top in range(0, k, height):
            place = np.arange(len(part), dtype=np.int32)[:, None, None]
            for j, n in enumerate(factors):
                difference = part[:, top : top + height, None, j] - part[:, None, :, j]
                place = place * n + difference + (difference < 0) * np.int32(n)
            counts[start : start + batch] += np.bincount(place.ravel(), minlength=len(part) * v).reshape(
                -1, v
            )
    return counts


def _judge(family: Family, counts: _Array, is_even: bool, claimed: int | None) -> Verdict:
    """`is_even` says that all nonzero differences occur equally often. A batch finds that out faster."""
    others = counts[1:]
    if not len(others):  # v = 1 has no differences; the paper takes n = 1
        return Verdict(True, int(counts[0]) - 1 if claimed is None else claimed)
    if is_even and claimed in (None, common := int(others[0])):
        return Verdict(True, common, common)
    mean, remainder = divmod(int(others.sum()), len(others))
    lam = claimed if claimed is not None else None if remainder else mean
    expected = int(np.bincount(others).argmax()) if lam is None else lam
    found = list(zip(family.group.elements[1:], others.tolist(), strict=True))
    return Verdict(
        False,
        lam,
        expected,
        excess={g: count for g, count in found if count > expected},
        missing={g: count for g, count in found if count < expected},
        short_orbits=tuple(i for i, block in enumerate(family.blocks, 1) if _is_periodic(family, block)),
    )


def _is_periodic(family: Family, block: tuple[Element, ...]) -> bool:
    """X + g = X exactly when g is a difference |X| times."""
    if not block:
        return False
    members = np.array(block).reshape(1, len(block), -1)
    return bool((_count_differences(family.group.factors, members)[0, 1:] == len(block)).any())
