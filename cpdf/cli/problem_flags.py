"""The flags that state a problem."""

import argparse

from cpdf.designs.kinds import KINDS
from cpdf.designs.problem import EQUIVALENCES, Problem
from cpdf.notation.problems import parse_contains, parse_problem


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def add_problem(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s PROBLEM [options]"
    parser.add_argument(
        "problem",
        metavar="PROBLEM",
        help="a parameter set '(v;k1,k2,…;λ)' in quotes, like '(18;9,6;6)', or KIND:ORDER, like legendre:13. "
        f"The kinds are {', '.join(KINDS)}",
    )
    flags = parser.add_argument_group("the problem")
    flags.add_argument("--group", help="Z3xZ6, GF(25), …, or 'all' for every abelian group (default: cyclic)")
    flags.add_argument("--shapes", metavar="LIST", help="symmetric, skew or any for each block: skew,any")
    flags.add_argument(
        "--multiplier", type=int, action="append", metavar="U", help="x → Ux fixes every block (repeatable)"
    )
    flags.add_argument(
        "--contains",
        action="append",
        metavar="I:LIST",
        help="block I holds these elements: 1:0,1,4 (repeatable)",
    )
    flags.add_argument(
        "--equivalence",
        choices=EQUIVALENCES,
        help="when two families are one class (default: standard; alternating for golay and williamson)",
    )


def problem_from(arguments: argparse.Namespace) -> Problem:
    return parse_problem(
        arguments.problem,
        group=arguments.group,
        shapes=arguments.shapes,
        multipliers=arguments.multiplier or (),
        contains=parse_contains(arguments.contains or ()),
        equivalence=arguments.equivalence,
    )
