"""What a user asks: some cases, and the equivalence under which to classify their families."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from cpdf import limits
from cpdf.algebra.automorphisms import Automorphism
from cpdf.algebra.groups import Element, Group
from cpdf.designs.case import Case
from cpdf.designs.kinds import kind_named
from cpdf.designs.parameters import Parameters
from cpdf.errors import InputError, require_choice

EQUIVALENCES = ("standard", "affine", "alternating", "none")


def require_alternable(parameters: Parameters) -> None:
    """Refuse parameters whose families a character of order 2 would not keep. At v = 1, α means nothing."""
    if parameters.v > 1 and (alpha := parameters.constants.alpha):
        raise InputError(f"the alternating equivalence needs α = 0, and {parameters} has α = {alpha}")


@dataclass(frozen=True, init=False)
class Problem:
    """`Problem(Group(3, 6), [9, 6])`, or `Problem(abelian_groups(25), kind="legendre")`.

    `cpdf.parse_problem` makes one from the text that the command takes.
    """

    cases: tuple[Case, ...]
    equivalence: str
    #: Why a named kind has no case at all.
    reason: str | None
    #: The named kind and its order, if the cases came from one.
    kind: tuple[str, int] | None = field(default=None, compare=False)

    def __init__(
        self,
        group: Group | Iterable[Group],
        sizes: Iterable[int] | None = None,
        lam: int | None = None,
        *,
        kind: str | None = None,
        shapes: Sequence[str] | None = None,
        multipliers: Iterable[int | Automorphism] = (),
        contains: Mapping[int, Iterable[Element]] | None = None,
        equivalence: str | None = None,
    ) -> None:
        groups = list(group) if isinstance(group, Iterable) else [group]
        if not groups or not all(isinstance(g, Group) for g in groups):
            raise InputError("a Problem takes a Group or a list of them; parse_problem reads text")
        if (sizes is None) == (kind is None):
            raise InputError("a Problem takes either block sizes or a named kind")
        choices: list[tuple[Group, tuple[int, ...], int | None]]
        reason = None
        if kind is None:
            sizes = tuple(sizes or ())
            choices = [(g, sizes, lam) for g in groups]
        else:
            named = kind_named(kind)
            if named.shapes and shapes and tuple(shapes) != named.shapes:
                raise InputError(f"{kind} fixes the shapes as {','.join(named.shapes)}")
            shapes, equivalence = shapes or named.shapes, equivalence or named.equivalence
            limits.require(max(g.order for g in groups), limits.SEARCH_ORDER, "the order of a named kind")
            choices = [(g, p.sizes, p.lam) for g in groups for p in named.parameter_sets(g.order)]
            reason = None if choices else named.why_empty(groups[0].order)
            if len({g.order for g in groups}) == 1:
                object.__setattr__(self, "kind", (kind, groups[0].order))
        multipliers = list(multipliers)
        contains = {number: list(elements) for number, elements in (contains or {}).items()}
        cases = [
            Case.of(*choice, shapes=shapes, multipliers=multipliers, contains=contains) for choice in choices
        ]
        self._fill(cases, equivalence or "standard", reason)

    @classmethod
    def of(cls, cases: Iterable[Case], equivalence: str = "standard", reason: str | None = None) -> "Problem":
        """The problem that consists of these cases."""
        problem = object.__new__(cls)
        problem._fill(list(cases), equivalence, reason)
        return problem

    def under(self, equivalence: str) -> "Problem":
        """The same question under another equivalence."""
        problem = copy(self)
        problem._fill(list(self.cases), equivalence, self.reason)
        return problem

    def _fill(self, cases: list[Case], equivalence: str, reason: str | None) -> None:
        require_choice(equivalence, EQUIVALENCES, "equivalence")
        for case in cases:
            if equivalence == "alternating" and case.parameters.counts_correctly:
                require_alternable(case.parameters)
        object.__setattr__(self, "cases", tuple(cases))
        object.__setattr__(self, "equivalence", equivalence)
        object.__setattr__(self, "reason", reason)

    def to_json(self) -> dict[str, Any]:
        cases = [case.to_json() for case in self.cases]
        return {"cases": cases, "equivalence": self.equivalence, "reason": self.reason}

    @classmethod
    def from_json(cls, record: Any) -> "Problem":
        try:
            return cls.of(map(Case.from_json, record["cases"]), record["equivalence"], record["reason"])
        except (KeyError, TypeError) as error:
            raise InputError(f"the record of the problem is malformed: {error!r}") from error
