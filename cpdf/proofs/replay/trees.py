"""Writing the tree of records of one case, level by level. The files are its only memory."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import cached_property
from itertools import count, pairwise
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cpdf.algebra.automorphisms import automorphism_count
from cpdf.algebra.groups import Ints
from cpdf.checker.cases import Case as Definition
from cpdf.checker.fields import spelled
from cpdf.checker.files import read_json
from cpdf.checker.quotients import Quotient
from cpdf.checker.replay.levels import Level as ReplayLevel
from cpdf.checker.replay.steps import Step as ReplayStep
from cpdf.compression.steps import Level, root_cube, steps
from cpdf.designs.problem import Problem
from cpdf.designs.result import unpack
from cpdf.engines.interface import SHARES_VERSION, Share
from cpdf.engines.sieve.special import GENERAL_VERSION
from cpdf.errors import OutOfMemory, Stopped
from cpdf.planning import costs
from cpdf.planning.options import Options
from cpdf.proofs.replay.origins import Origins
from cpdf.proofs.replay.planning import searched
from cpdf.proofs.replay.recorded_symmetries import Linker, Operations
from cpdf.proofs.storage import write_json
from cpdf.runs.plan import engine_choice
from cpdf.runs.stopping import Stop
from cpdf.runs.threads import Threads
from cpdf.runs.units import Task, Unit
from cpdf.search.counting import Findings
from cpdf.theory.obstructions import contradiction

# Nothing here may depend on the machine: shards must agree.
_RECORD_SECONDS, _MOST_CUBES, _MOST_CHILDREN = 0.25, 2048, 20_000
_LONGEST_CUBE, _LONGEST_SHARE, _FEW_SHARES, _MOST_SHARES = 60, 2, 64, 1 << 14
_RECORDS_TO_DEAL = 64


class Witness(Exception):
    """Without --all, the first family ends the work. It has the case, and an array of that family."""


class LongLevel(Exception):
    """It has the seconds that the level is expected to take."""


class Node(NamedTuple):
    """The name of a record, and its cubes."""

    name: str
    cubes: Ints


def spelling(tuples: Ints) -> list[str]:
    """What `spelled` reads."""
    size = tuples.shape[1] * tuples.shape[2]
    return list(
        (tuples.astype(np.uint32, order="C") + 48).reshape(-1, size).view(f"U{size}").ravel().tolist()
    )


def _vectors(words: list[str], level: Level) -> Ints:
    return spelled(words, "the children", (level.case.t, level.group.order), level.m)


class Tree:
    def __init__(
        self,
        folder: Path,
        manifest: dict[str, Any],
        problem: Problem,
        position: int,
        options: Options,
        stop: Stop,
    ) -> None:
        plan = manifest["plans"][position]
        self._folder, self._problem, self.position = folder, problem, position
        self._options, self._stop, self._all = options, stop, manifest["all"]
        self._case, self._chain = (
            searched(problem.cases[position], plan["theorems"]),
            tuple(map(tuple, plan["chain"])),
        )
        self._steps = steps(self._case.terms, self._chain)
        #: The records of this shard on the level where they were dealt, once they have been.
        self._dealt: tuple[int, set[str]] | None = None
        #: The classes that a finished search found. They spare the last level its sieve.
        self._found: Ints | None = None
        self.cubes = 0

    def use(self, found: Findings) -> None:
        """A search with other multipliers has other canonical forms. It is small, so it is repeated."""
        if not len(found.keys):
            self._found = np.empty((0, self._case.terms.t, self._case.group.order), dtype=np.int16)
        elif found.searched == self._case.terms:
            self._found = unpack(found.keys[:], found.searched)

    def _known(self, depth: int) -> Ints | None:
        """The classes of a level, if they need no sieve."""
        step = self._steps[depth]
        if contradiction(self._case):
            return np.empty((0, step.case.t, step.fine.group.order), dtype=np.int16)
        return self._found if step.is_last else None

    def _path(self, name: str) -> Path:
        return self._folder / f"{name}.json.zst"

    def _nodes(self, depth: int) -> Iterator[Node]:
        if depth == 0:
            yield Node(f"case{self.position + 1}", root_cube(self._case.terms)[None])
            return
        for parent in self._nodes(depth - 1):
            if self._dealt is None or self._dealt[0] != depth - 1 or parent.name in self._dealt[1]:
                record = read_json(self._path(parent.name))
                children, run = _vectors(record["children"], self._steps[depth].coarse), record["run"]
                for number, start in enumerate(range(0, len(children), run), 1):
                    yield Node(f"{parent.name}-{number}", children[start : start + run])

    def leaves(self) -> Iterator[tuple[int, Ints]]:
        """The listed families that the finished tree names, with their cases."""
        for node in self._nodes(len(self._steps) - 1):
            self._stop.search.check()
            record = read_json(self._path(node.name))
            children = spelled(record["children"], "the children", (self._case.t, self._case.group.order), 1)
            homes = np.array([home for home, _ in record["origins"]])
            yield from ((home, children[homes == home]) for home in np.unique(homes).tolist())

    def write(self, patience: float) -> None:
        """Raise LongLevel before a level that is expected to take more seconds than `patience`."""
        self.cubes = 0
        for depth in range(len(self._steps)):
            lacking = [len(node.cubes) * (not self._path(node.name).exists()) for node in self._nodes(depth)]
            if not lacking:
                break
            if (seconds := sum(lacking) * self._seconds(depth)) > patience and self._known(depth) is None:
                raise LongLevel(seconds)
            self._write_level(depth, len(lacking))

    def _seconds(self, depth: int) -> float:
        """For one cube. Rounded, so that every machine cuts the work alike."""
        seconds = costs.cube_seconds(self._steps[depth], "sieve", GENERAL_VERSION)
        return float(f"{seconds:.3g}")

    def _run(self, depth: int) -> int:
        """How many cubes a record of a level has. The classes above one record's cubes are merged."""
        step, group = self._steps[depth], self._case.group
        growth = costs.classes(step.fine) / costs.classes(step.coarse)
        most = min(_MOST_CUBES, _MOST_CHILDREN / float(f"{growth:.3g}"))
        merges = not step.is_last and automorphism_count(group) > 8 * group.order
        return max(1, int(min(most, (_LONGEST_CUBE if merges else _RECORD_SECONDS) / self._seconds(depth))))

    def _parts(self, depth: int) -> int:
        """A share lists one block again, so a cube is shared only if it is alone or very long."""
        seconds = self._seconds(depth)
        if depth > 0 and seconds < _LONGEST_CUBE:
            return 1
        return max(
            1,
            min(
                ceil(seconds / max(_RECORD_SECONDS, min(_LONGEST_SHARE, seconds / _FEW_SHARES))), _MOST_SHARES
            ),
        )

    def _write_level(self, depth: int, records: int) -> None:
        options, step, known = self._options, self._steps[depth], self._known(depth)
        linker = Linker(step, ReplayStep(*list(pairwise(self._levels))[depth]), self._stop.search)
        make = self._maker(depth, linker)
        parts, solutions = (self._parts(depth), None) if known is None else (1, linker.index(known))
        index, shards = options.shard or (0, 1)
        deals = self._dealt is None and shards > 1 and (step.is_last or records >= _RECORDS_TO_DEAL)
        if deals:
            self._dealt = depth, set()
        running: dict[int, tuple[Node, int]] = {}
        lacking: dict[str, int] = defaultdict(int)
        done = 0

        def share_path(node: Node, part: int) -> Path:
            return self._path(f"{node.name}.share{part}of{parts}v{SHARES_VERSION}")

        def advance(steps_done: int) -> None:
            nonlocal done
            done += steps_done
            if options.progress:
                options.progress(f"{self._case}, lifting to {step.fine.group}", done, records * parts)

        def finish(node: Node, forms: Ints | None = None) -> None:
            paths = [share_path(node, part) for part in range(parts)]
            if forms is None:
                if options.is_one_shard and step.is_last:
                    return  # the run that joins the shards has every share
                forms = _vectors([word for path in paths for word in read_json(path)], step.fine)
            write_json(self._path(node.name), make(node.cubes, forms))
            self.cubes += len(node.cubes)
            for path in paths if parts > 1 and not options.is_one_shard else ():
                path.unlink()

        def units() -> Iterator[Unit]:
            numbers = count()
            for place, node in enumerate(self._nodes(depth), self.position):
                turns = [place * parts + part if step.is_last else place for part in range(parts)]
                mine = [part for part, turn in enumerate(turns) if not deals or turn % shards == index]
                if deals and mine and self._dealt:
                    self._dealt[1].add(node.name)
                if not mine or self._path(node.name).exists():
                    self.cubes += len(node.cubes) * bool(mine)
                    advance(parts)
                elif solutions:
                    self._stop.search.check()
                    finish(node, solutions(node.cubes))
                    advance(parts)
                else:
                    mine = [part for part in mine if parts == 1 or not share_path(node, part).exists()]
                    advance(parts - len(mine))
                    if not mine:
                        finish(node)
                    lacking[node.name] = len(mine)
                    for part in mine:
                        running[number := next(numbers)] = node, part
                        yield Unit(
                            number, node.cubes, np.ones(len(node.cubes), dtype=np.uint64), Share(part, parts)
                        )

        engine = replace(engine_choice(options), portable=parts > 1)
        task = Task(step.case, self._chain, depth, depth + 1, engine, options.worker_memory)
        with closing(Threads(options.workers).run(task, units(), self._stop)) as yields:
            for outcome in yields:
                if not outcome.finished:
                    raise OutOfMemory if outcome.out_of_memory else Stopped
                (node, part), keys = running.pop(outcome.number), outcome.keys[:]
                forms = unpack(keys, step.case) if step.is_last else keys.view(np.int16)
                forms = forms.reshape(len(keys), step.case.t, step.fine.group.order)
                lacking[node.name] -= 1
                if parts > 1:
                    write_json(share_path(node, part), spelling(forms))
                if not lacking[node.name]:
                    del lacking[node.name]
                    finish(node, None if parts > 1 else forms)
                advance(1)
        self._stop.search.check()

    @cached_property
    def _levels(self) -> list[ReplayLevel]:
        definition = Definition(self._case.to_json())
        equivalence = self._problem.equivalence if self._all else "standard"
        chain = [self._steps[0].coarse.moduli, *(step.fine.moduli for step in self._steps)]
        return [ReplayLevel(Quotient(definition, moduli), equivalence) for moduli in chain]

    def _maker(self, depth: int, linker: Linker) -> Callable[[Ints, Ints], dict[str, Any]]:
        step = self._steps[depth]
        origins = Origins(self._problem, self.position, self._stop.search) if step.is_last else None

        def make(cubes: Ints, forms: Ints) -> dict[str, Any]:
            table = Operations()
            written = children = linker.classes(forms)
            if origins and len(children):
                if not self._all:
                    raise Witness(self.position, self._case.with_images(children[:1]))
                homes, written, ways, children = origins.of(children, linker.canonical)
            links = sorted(linker.links(cubes, children), key=lambda link: link[:2])
            used = sorted({child for _, child, _ in links})
            renumbered, stabilisers = dict(zip(used, count())), dict[tuple[int, ...], int]()
            numbered: dict[int, int] = {}
            generators = linker.stabilisers(cubes, {cube for cube, _, _ in links})
            for each in generators:
                if id(each) not in numbered:
                    key = tuple(table.number(linker.operation(g)) for g in each)
                    numbered[id(each)] = stabilisers.setdefault(key, len(stabilisers))
            record = {
                "cubes": [numbered[id(each)] for each in generators],
                "stabilisers": list(stabilisers),
                "solutions": [
                    [cube, renumbered[child], table.number(linker.operation(g))] for cube, child, g in links
                ],
                "children": spelling(written[used]),
            }
            if step.is_last:
                record["origins"] = [[int(homes[child]), table.number(ways[child])] for child in used]
            return record | {
                "operations": table.to_json(),
                "run": 1 if step.is_last else self._run(depth + 1),
            }

        return make
