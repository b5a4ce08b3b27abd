"""A record: what the certificate says of some cubes of one step.

It has the *children*, which are cubes of the next step or, at the end, listed families. Its solutions are
images of children, and so are their images under the cubes' symmetries. Those tuples are *known*.
The record is right if the lister finds no solution that is not known.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from cpdf.checker.cases import Case
from cpdf.checker.equivalences import require_link, require_symmetry
from cpdf.checker.fields import Ints, Invalid, arrays, blaming, field, items, number, require, spelled
from cpdf.checker.operations import Operation
from cpdf.checker.replay import _lister
from cpdf.checker.replay.steps import Step

# These cut a record into units of about a second, in bits of its lifts. Another cut needs a new journal.
_UNIT_BITS, _CUBE_BITS, _MOST_PART_BITS = 29, 18, 10
_MOST_SYMMETRIES = 512


def indices(value: Any, what: str, *counts: int) -> Ints:
    """Rows of indices into lists of these lengths."""
    rows = arrays(value, what, (len(counts),), 1 << 32)
    require((rows < counts).all(), f"one of {what} refers to something that is not listed")
    return rows


class Record:
    def __init__(self, name: str, data: Any, step: Step, cubes: Ints, memory: int) -> None:
        self.name, self.data, self.step, self.cubes, self._memory = name, data, step, cubes, memory
        self._case, self._fine = step.fine.case, step.fine
        given = items(field(data, "operations"), "the operations")
        self._operations = [Operation.from_json(each, self._case) for each in given]
        self._stabilisers = [
            tuple(number(x, "a symmetry", 0, len(given) - 1) for x in items(each, "a stabiliser"))
            for each in items(field(data, "stabilisers"), "the stabilisers")
        ]
        chosen = items(field(data, "cubes"), "the cubes' stabilisers", len(cubes))
        self._stabiliser_of = indices([[x] for x in chosen], "the cubes", len(self._stabilisers))[:, 0]
        shape = self._fine.shape if self._fine.m > 1 else (self._case.t, self._case.v)
        self.children = spelled(field(data, "children"), "the children", shape, self._fine.m)
        #: The block of each cube that has most lifts, and what the cube's symmetries do to it.
        self._leads = step.bits(cubes).argmax(axis=1)
        self._maps = list(map(cache(self._block_maps), self._stabiliser_of.tolist(), self._leads.tolist()))

    def arrive(self, cases: tuple[Case, ...], position: int, listed: Callable[[int, Ints], bool]) -> None:
        """At the last step each child is a listed family, perhaps of another case, with a way to this one."""
        origins = indices(field(self.data, "origins"), "the origins", len(cases), len(self._operations))
        require(len(origins) == len(self.children), "each child must have one origin")
        images = np.empty((len(origins), *self._fine.shape), dtype=np.int16)
        for (home, operation), rows in _grouped(origins):
            require(listed(home, self.children[rows]), "a solution leads to no listed class")
            with blaming(f"operation {operation} is false"):
                require_link(
                    self._operations[operation], cases[home], cases[position], self._fine.equivalence
                )
            sources = cases[home].sources(self.children[rows])
            images[rows] = self._operations[operation].image(cases[home], self._fine.moduli, sources)
        self.children = images

    def _image(self, operation: int, tuples: Ints) -> Ints:
        return self._operations[operation].image(self._case, self._fine.moduli, tuples)

    def _closure(
        self, tuples: Ints, operations: tuple[int, ...], seen: set[bytes], pause: Callable[[], None]
    ) -> None:
        pending = [tuples]
        while pending:
            pause()
            tuples = self._fine.normalised(pending.pop())
            fresh = {key: i for i, key in enumerate(self._fine.keys(tuples)) if key not in seen}
            seen.update(fresh)
            if fresh:
                if len(seen) * (100 + len(next(iter(fresh)))) + sum(x.nbytes for x in pending) > self._memory:
                    raise MemoryError
                pending.insert(
                    0,
                    np.concatenate(
                        [tuples[:0], *(self._image(g, tuples[list(fresh.values())]) for g in operations)]
                    ),
                )

    def prepare(self, pause: Callable[[], None]) -> None:
        """Verify the symmetries, and make the known tuples."""
        coarse, counts = self.step.coarse, (len(self.cubes), len(self.children), len(self._operations))
        solutions = indices(field(self.data, "solutions"), "the solutions", *counts)
        for operation in sorted({*solutions[:, 2].tolist()}.union(*self._stabilisers)):
            with blaming(f"operation {operation} is false"):
                require_symmetry(self._operations[operation], self._case, self._fine.equivalence)
                self._operations[operation].places(self._case, self._fine.moduli)
        for (stabiliser,), rows in _grouped(self._stabiliser_of[:, None]):
            for operation in self._stabilisers[stabiliser]:
                with blaming(f"operation {operation} is false"):
                    images = self._operations[operation].image(self._case, coarse.moduli, self.cubes[rows])
                    require(
                        (coarse.normalised(images) == coarse.normalised(self.cubes[rows])).all(),
                        "it moves a cube",
                    )
        tuples = np.empty((len(solutions), *self._fine.shape), dtype=np.int16)
        for (operation,), rows in _grouped(solutions[:, 2:]):
            tuples[rows] = self._image(operation, self.children[solutions[rows, 1]])
        self._known: set[bytes] = set()
        for (stabiliser,), rows in _grouped(self._stabiliser_of[solutions[:, :1]]):
            self._closure(tuples[rows], self._stabilisers[stabiliser], self._known, pause)

    def _block_maps(self, stabiliser: int, lead: int) -> Ints:
        """What products of a stabiliser's operations do to one block, if they keep it in place."""
        maps = [2 * self._fine.group.identity]
        operations = [self._operations[g] for g in self._stabilisers[stabiliser]]
        generators = [(g.places(self._case, self._fine.moduli)[lead], g.moves[lead]) for g in operations]
        seen = {maps[0].tobytes()}
        for codes in maps:
            for places, move in generators:
                image = codes[places] ^ move.complement
                if move.source == lead and image.tobytes() not in seen and len(maps) < _MOST_SYMMETRIES:
                    seen.add(image.tobytes())
                    maps.append(image)
        return np.array(maps, dtype=np.int16)[1:]

    def units(self) -> Iterator[tuple[int, int, int, int]]:
        """Each as a range of cubes, and one of some parts of it. Any cut that covers the cubes is sound."""
        counts = self.step.bits(self.cubes)
        saved = [8 * len(maps).bit_length() for maps in self._maps]
        counts[np.arange(len(counts)), self._leads] -= 0 if len(self.step.turns) else saved
        largest = np.sort(counts, axis=1)[:, counts.shape[1] // 2 :].sum(axis=1) // 8
        largest -= len(self.step.turns).bit_length()
        start = work = 0
        for end, bits in enumerate((largest - self.step.blocks[0].modulus.bit_length()).tolist(), 1):
            work += 1 << max(bits, _CUBE_BITS)
            if bits > _UNIT_BITS:
                yield from [(start, end - 1, 0, 1)] * (start < end - 1)
                parts = 1 << min((bits - _UNIT_BITS + 1) // 2 + 1, _MOST_PART_BITS)
                parts = min(parts, len(self.step.slices) or parts)
                yield from ((end - 1, end, part, parts) for part in range(parts))
            elif work >> _UNIT_BITS or end == len(self.cubes):
                yield start, end, 0, 1
            else:
                continue
            start, work = end, 0

    def replay(self, lister: _lister.Lister, start: int, end: int, part: int, parts: int) -> bool:
        """False if it was stopped."""
        maps, sink = self._maps[start:end], self._require_known
        leads = np.where(list(map(len, maps)), self._leads[start:end], -1)
        return lister.run(self.cubes[start:end], leads, maps, part, parts, sink)

    def _require_known(self, data: bytes) -> None:
        tuples = self._fine.tuples(data)
        unknown = tuples[[key not in self._known for key in self._fine.keys(tuples)]]
        if len(unknown) and (real := self._fine.are_solutions(unknown)).any():
            shown = " ".join(",".join(map(str, row)) for row in unknown[real.argmax()])
            raise Invalid(f"a solution on {self._fine.group} is missing: {shown}")


def _grouped(rows: Ints) -> Iterator[tuple[list[int], Ints]]:
    """Each distinct row, and where it occurs."""
    distinct, inverse, counts = np.unique(rows, axis=0, return_inverse=True, return_counts=True)
    return zip(distinct.tolist(), np.split(np.argsort(inverse.ravel()), np.cumsum(counts)), strict=False)
