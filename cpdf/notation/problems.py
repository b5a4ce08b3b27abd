"""Problems as people write them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from cpdf import limits
from cpdf.algebra.automorphisms import Automorphism
from cpdf.algebra.groups import Element, Group, abelian_groups
from cpdf.designs.parameters import Parameters
from cpdf.designs.problem import Problem
from cpdf.errors import InputError

_INTEGER = r"-?[0-9]{1,30}"


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").strip()


def parse_parameters(text: str) -> Parameters:
    """Read `(18;9,6;6)`, `18;9,6`, `2-{45;16,21;15}`, or `(13,3,1)`, which implies two blocks."""
    body = re.sub(r"[$\\]", "", _plain(text))
    prefix = re.match(r"([0-9]{1,9})\s*-\s*(?=[({\[])", body)
    body = body[prefix.end() :] if prefix else body
    if body[:1] + body[-1:] in ("()", "{}", "[]"):
        body = body[1:-1]
    parts = [re.split(r"\s*,\s*|\s+", part.strip()) for part in body.split(";")]
    lengths = list(map(len, parts))
    well_formed = all(re.fullmatch(_INTEGER, word) for part in parts for word in part) and (
        lengths[0] >= 3 if len(parts) == 1 else lengths[0] == 1 and lengths[2:] in ([], [1])
    )
    if not well_formed:
        raise InputError(
            f"cannot read the problem {text[:60]!r}: write a parameter set in quotes, like '(18;9,6;6)', "
            "or a kind and an order, like legendre:13"
        )
    v, *sizes = (int(word) for part in parts for word in part)
    lam = None if len(parts) == 2 else sizes.pop()
    parameters = Parameters(v, sizes, lam)
    if len(parts) == 1 and len(sizes) == 1 and lam and parameters.differences:
        t, remainder = divmod(lam * (v - 1), parameters.differences)
        if t and not remainder:
            limits.require(t, limits.GROUP_ORDER, "the number of blocks")
            parameters = Parameters(v, sizes * t, lam)
    # 2-(v,k,λ) names a 2-design, but t-{v;k₁,…;λ} counts the blocks.
    if prefix and len(parts) > 1 and int(prefix[1]) != parameters.t:
        raise InputError(f"{text[:60]!r} announces {prefix[1]} blocks but gives {parameters.t} sizes")
    return parameters


def parse_orders(text: str) -> list[int]:
    """Read orders and ranges of them: `4..30`, `4-30` or `9,25,49`."""
    orders: set[int] = set()
    for part in _plain(text).split(","):
        match = re.fullmatch(r"\s*([0-9]{1,30})\s*(?:(?:\.\.\.?|-|:)\s*([0-9]{1,30})\s*)?", part)
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
            raise InputError(f"cannot read the orders {text[:60]!r}: write 4..30 or 9,25,49, from 1 upwards")
        limits.require(int(match[2] or match[1]), limits.SEARCH_ORDER, "the order of a group to survey")
        orders.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return sorted(orders)


def parse_contains(texts: Iterable[str]) -> dict[int, list[Element]]:
    """Read fixed elements: `1:0,1,4,16` or `2:(0,0),(1,2)`, the block's number first."""
    held: dict[int, list[Element]] = {}
    for text in texts:
        match = re.fullmatch(r"([0-9]{1,9}):\{?([^{}]+)\}?", re.sub(r"\s*([^\w\s-])\s*", r"\1", _plain(text)))
        element = rf"{_INTEGER}|[(\[]{_INTEGER}(?:,{_INTEGER})*[)\]]"
        if not match or not re.fullmatch(rf"(?:{element})(?:[, ](?:{element}))*", match[2]):
            raise InputError(f"cannot read the fixed elements {text[:60]!r}: write 1:0,1,4 or 1:(0,0),(1,2)")
        for word in re.findall(element, match[2]):
            coordinates = tuple(map(int, re.findall(_INTEGER, word)))
            held.setdefault(int(match[1]), []).append(coordinates if len(coordinates) > 1 else coordinates[0])
    return held


def parse_problem(
    text: str,
    *,
    group: Group | str | Iterable[int] | None = None,
    shapes: str | Sequence[str] | None = None,
    multipliers: Iterable[int | Automorphism] = (),
    contains: Mapping[int, Iterable[Element]] | None = None,
    equivalence: str | None = None,
) -> Problem:
    """Read a parameter set or a named kind. The group is cyclic by default; "all" means every one."""
    named = re.fullmatch(r"([a-z][a-z_ -]*?)\s*:\s*(.*)", _plain(text).lower())
    if named and not re.fullmatch("[0-9]{1,30}", named[2]):
        raise InputError(f"the order in {text[:60]!r} must be a positive integer, as in legendre:13")
    parameters = None if named else parse_parameters(text)
    v = parameters.v if parameters else int(named[2]) if named else 0
    if v < 1:
        raise InputError(f"the order v must be positive, not {v}")
    if isinstance(group, str) and group.strip().lower() == "all":
        groups = abelian_groups(v)
    else:
        groups = [group if isinstance(group, Group) else Group(v if group is None else group)]
        if groups[0].order != v:
            raise InputError(
                f"the group {groups[0]} has order {groups[0].order}, but the problem has v = {v}"
            )
    return Problem(
        groups,
        parameters.sizes if parameters else None,
        parameters.lam if parameters else None,
        kind=re.sub("[_ ]", "-", named[1]) if named else None,
        shapes=[word.strip().lower() for word in shapes.split(",")] if isinstance(shapes, str) else shapes,
        multipliers=multipliers,
        contains=contains,
        equivalence=equivalence,
    )
