"""One group with one parameter set and its side conditions: the unit that is searched."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cpdf.algebra.automorphisms import Automorphism, multiplier
from cpdf.algebra.groups import Element, Group, Ints, integer
from cpdf.designs.parameters import Parameters
from cpdf.errors import InputError, require_choice

SHAPES = ("any", "symmetric", "skew")


@dataclass(frozen=True)
class Case:
    """Make one with `Case.of`, which checks its input."""

    group: Group
    parameters: Parameters
    shapes: tuple[str, ...]
    #: Automorphisms that fix every block.
    multipliers: tuple[Automorphism, ...]
    #: For each block, the indices of the elements that it must hold.
    contains: tuple[tuple[int, ...], ...]

    @classmethod
    def of(
        cls,
        group: Group,
        sizes: Iterable[int],
        lam: int | None = None,
        *,
        shapes: Sequence[str] | None = None,
        multipliers: Iterable[int | Automorphism] = (),
        contains: Mapping[int, Iterable[Element]] | None = None,
    ) -> "Case":
        """`contains` maps a block's number, from 1, to elements that it must hold."""
        parameters = Parameters(group.order, sizes, lam)
        t = parameters.t
        shapes = ("any",) * t if shapes is None else tuple(shapes)
        for shape in shapes:
            require_choice(shape, SHAPES, "shape")
        if len(shapes) != t:
            raise InputError(f"{parameters} has {t} blocks, so it needs {t} shapes, not {len(shapes)}")
        fixers = [a if isinstance(a, Automorphism) else multiplier(group, a) for a in multipliers]
        for fixer in fixers:
            if fixer.group != group:
                raise InputError(f"an automorphism of {fixer.group} cannot be a multiplier in {group}")
        held: list[tuple[int, ...]] = [()] * t
        for number, elements in (contains or {}).items():
            if not 1 <= integer(number, "a block's number") <= t:
                raise InputError(f"there is no block {number}: the blocks are numbered 1 to {t}")
            held[number - 1] = tuple(sorted({group.index(x) for x in elements}))
        moving = dict.fromkeys(a for a in fixers if a != multiplier(group, 1))
        return cls(group, parameters, shapes, tuple(moving), tuple(held))

    def __str__(self) -> str:
        return f"{self.parameters} in {self.group}"

    @property
    def sizes(self) -> tuple[int, ...]:
        return self.parameters.sizes

    @property
    def t(self) -> int:
        return self.parameters.t

    @property
    def n(self) -> int:
        return self.parameters.n

    @property
    def lam(self) -> int:
        """λ, for a case that has one."""
        return sum(self.sizes) - self.n

    @property
    def is_plain(self) -> bool:
        """Whether there is no side condition."""
        return set(self.shapes) == {"any"} and not self.multipliers and not any(self.contains)

    @property
    def numerical_multipliers(self) -> list[int] | None:
        """Each multiplier as the u of x → ux, or None if one is not of that form."""
        group = self.group
        longest = int(group.element_orders.argmax())
        multiples = group.indices(np.outer(np.arange(group.exponent), group.coordinates[longest])).tolist()
        numbers = []
        for fixer in self.multipliers:
            image = int(fixer.permutation[longest])
            if image not in multiples or multiplier(group, multiples.index(image)) != fixer:
                return None
            numbers.append(multiples.index(image))
        return numbers

    def keeps_conditions(self, indicators: Ints) -> bool:
        """Whether every family in an array (families × t × v) meets the side conditions."""
        for i, shape in enumerate(self.shapes):
            block = indicators[:, i] != 0
            mirror = block[:, self.group.negation]
            if (
                not block[:, list(self.contains[i])].all()
                or any((block[:, fixer.permutation] != block).any() for fixer in self.multipliers)
                or (shape == "symmetric" and (block != mirror).any())
                or (shape == "skew" and (block[:, 0].any() or (block == mirror)[:, 1:].any()))
            ):
                return False
        return True

    def to_json(self) -> dict[str, Any]:
        """The case as results, exports, stores and certificates record it."""
        record: dict[str, Any] = {
            "group": list(self.group.factors),
            "sizes": list(self.sizes),
            "lambda": self.parameters.lam,
        }
        if set(self.shapes) != {"any"}:
            record["shapes"] = list(self.shapes)
        if self.multipliers:
            images = [np.array(fixer.images).tolist() for fixer in self.multipliers]
            record["multipliers"] = self.numerical_multipliers or images
        if any(self.contains):
            elements = np.array(self.group.elements)
            record["contains"] = [elements[list(held)].tolist() for held in self.contains]
        return record

    @classmethod
    def from_json(cls, record: Any) -> "Case":
        try:
            group = Group(record["group"])
            return cls.of(
                group,
                record["sizes"],
                record["lambda"],
                shapes=record.get("shapes"),
                multipliers=[
                    Automorphism(group, a) if isinstance(a, list) else a
                    for a in record.get("multipliers", ())
                ],
                contains=dict(enumerate(record.get("contains", ()), 1)),
            )
        except (KeyError, TypeError, AttributeError) as error:
            cause = (
                f"it lacks {error}"
                if isinstance(error, KeyError)
                else f"a field has the wrong type ({error})"
            )
            raise InputError(f"the record of the problem is malformed: {cause}") from error
