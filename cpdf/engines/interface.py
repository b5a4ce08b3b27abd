"""What the search asks of an engine."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cpdf.algebra.groups import Ints

#: For each class, how many solutions it stands for, modulo WEIGHT_MODULUS.
Weights: TypeAlias = NDArray[np.uint64]
#: Receives canonical solutions (count × t × |H|) and their weights. A class may come more than once.
Sink: TypeAlias = Callable[[Ints, Weights], None]


@dataclass(frozen=True)
class Share:
    """Part `part` of `parts` of each cube's solutions. The parts are disjoint and cover them all."""

    part: int = 0
    parts: int = 1


WHOLE = Share()
#: Raised whenever a change gives other plans, or gives shares or leaders another meaning. The old ways
#: stay, behind tests of the version, so that old stores resume and their shards still agree.
SHARES_VERSION = 2


@dataclass
class Effort:
    """What an engine did. The model's size is that of the largest one built."""

    candidates: int = 0
    conflicts: int = 0
    variables: int = 0
    constraints: int = 0

    def add(self, other: "Effort") -> None:
        self.candidates += other.candidates
        self.conflicts += other.conflicts
        self.variables = max(self.variables, other.variables)
        self.constraints = max(self.constraints, other.constraints)


class Engine(Protocol):
    """Solves one step. An instance belongs to one thread."""

    def lift(self, cubes: Ints, weights: Weights, sink: Sink, batch: int, share: Share = WHOLE) -> Effort:
        """Send the sink every class of solutions, at most `batch` at a time, or raise Stopped."""

    def close(self) -> None: ...
