"""What `prove` and `check` answer."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from cpdf.designs.case import Case
from cpdf.designs.family import Family
from cpdf.designs.kinds import KINDS
from cpdf.designs.result import CaseResult
from cpdf.notation.phrases import case_notes, counted, group_text, set_text
from cpdf.theory.obstructions import contradiction


@dataclass(frozen=True)
class Statement:
    """What a certificate proves."""

    cases: tuple[Case, ...]
    #: For each case, one family of each class; or else the witness.
    families: tuple[tuple[Family, ...], ...]
    #: Whether every family of the cases is equivalent to exactly one of these.
    complete: bool
    equivalence: str
    #: The named kind and its order, if the cases are all its parameter sets.
    kind: tuple[str, int] | None
    #: For each case of a replay: whether a theorem excludes it, and a sentence that names the theorems used.
    grounds: tuple[tuple[bool, str | None], ...] = ()

    @property
    def status(self) -> str:
        return "exists" if any(self.families) else "none"

    @property
    def classes(self) -> int:
        return sum(map(len, self.families))

    def lines(self) -> Iterator[str]:
        for case, families in self._shown():
            yield f"{case.parameters} in {group_text(case.group)}: {self._verdict(case, families)}"
            yield from (f"  {note}" for note in case_notes(CaseResult(case, False)))
            excluded, theorems = self._grounds(case)
            yield from [f"  {theorems}"] * bool(
                theorems and not excluded and (families or self._may_share(case))
            )
            yield from (f"  {' '.join(map(set_text, family.blocks))}" for family in families)
        if self.kind:
            name, v = self.kind
            if not self.cases:
                yield f"{name}:{v} has no parameter set: {KINDS[name].why_empty(v)}."
            elif self.complete:
                yield f"These are all the parameter sets of {name}:{v}."
        if self.status == "none":
            yield "There is no such difference family."
        elif self.complete:
            yield (
                f"Under the equivalence '{self.equivalence}', every such difference family is equivalent "
                f"to exactly one that is listed: {counted(self.classes, 'class')}."
            )
        else:
            yield "Such a difference family exists."

    def to_json(self) -> dict[str, Any]:
        cases = []
        for case, families in self._shown():
            shown = [{"blocks": [np.array(block).tolist() for block in f.blocks]} for f in families]
            status = "exists" if families else "unknown" if self._may_share(case) else "none"
            record = {"status": status, "complete": self.complete, "classes": len(families)}
            record |= {"theorems": theorems} if (theorems := self._grounds(case)[1]) else {}
            cases.append(case.to_json() | record | {"representatives": shown})
        record = {"status": self.status, "complete": self.complete, "equivalence": self.equivalence}
        if self.status == "none":
            reasons = (self._verdict(case, ()).removeprefix("none. ") for case in self.cases)
            record["reason"] = " ".join(dict.fromkeys(reasons)) or next(self.lines())
        return record | {"classes": self.classes, "statement": "\n".join(self.lines()), "cases": cases}

    def _shown(self) -> list[tuple[Case, tuple[Family, ...]]]:
        """A witness says nothing of the other cases."""
        return [pair for pair in zip(self.cases, self.families, strict=True) if self.complete or pair[1]]

    def _may_share(self, case: Case) -> bool:
        """Whether a case that lists no class could have families, in classes that are listed elsewhere."""
        return self.equivalence == "alternating" and any(
            families and other.group == case.group for other, families in self._shown()
        )

    def _verdict(self, case: Case, families: tuple[Family, ...]) -> str:
        if families:
            return counted(len(families), "class") if self.complete else "exists"
        if not case.counts_correctly:
            return f"none. {contradiction(case)}"
        excluded, theorems = self._grounds(case)
        if excluded:
            return f"none. {theorems}"
        if self._may_share(case):
            return "no further class"
        return f"none. Every cube is refuted.{f' {theorems}' if theorems else ''}"

    def _grounds(self, case: Case) -> tuple[bool, str | None]:
        return self.grounds[self.cases.index(case)] if self.grounds else (False, None)


@dataclass(frozen=True)
class Report:
    """It is true if there is a statement, and otherwise has a `cause` or was `stopped`."""

    statement: Statement | None = None
    #: Why the certificate is invalid.
    cause: str | None = None
    #: "time limit", "memory limit", "interrupt", "shard", or a sentence on work or a store that failed.
    stopped: str | None = None
    #: The cubes that were proved or checked, and the bytes of their files and the manifest.
    cubes: int = 0
    size: int = 0
    method: str = "sat"
    #: The units of a replay that were not done again, because the store had them.
    resumed: int = 0

    @classmethod
    def refusal(cls, error: Exception) -> "Report":
        """The cause may quote the certificate, which must not be able to forge a line of output."""
        return cls(cause="".join(c if c.isprintable() else " " for c in str(error)[:500]))

    def __bool__(self) -> bool:
        return self.statement is not None

    def to_json(self) -> dict[str, Any]:
        record = self.statement.to_json() if self.statement else {"status": "unknown", "complete": False}
        notes = {"cause": self.cause, "stopped": self.stopped, "resumed": self.resumed}
        return (
            record
            | {name: note for name, note in notes.items() if note}
            | {"cubes": self.cubes, "bytes": self.size, "method": self.method}
        )
