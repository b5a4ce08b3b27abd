"""Around the checker of SAT certificates: limits, workers, outside programs and the report."""

import shutil
import signal
from functools import partial
from pathlib import Path

from cpdf.checker.fields import Invalid
from cpdf.checker.formulas.cubes import Formula
from cpdf.checker.sat.cube_records import Task
from cpdf.checker.sat.cube_tree import CubeTree, Images, check_cube
from cpdf.checker.sat.refutations import CHECKERS, plain_texts
from cpdf.errors import InputError, OutOfMemory, Stopped, require_choice
from cpdf.planning.options import Options
from cpdf.proofs.manifest import read_manifest
from cpdf.proofs.reports import Report
from cpdf.proofs.sat.statements import asked, statement_of
from cpdf.proofs.sat.workers import Workers
from cpdf.runs.stopping import Stop, why_incomplete
from cpdf.system.files import no_temporary_room, whole_file
from cpdf.system.processes import run_program


def check(
    folder: str | Path,
    *,
    checker: str = "dratify",
    export: str | Path | None = None,
    options: Options | None = None,
) -> Report:
    """The statement that a certificate proves, or the `cause` for which it is invalid.

    `export` is a folder that receives each formula and proof as plain DIMACS and DRAT.
    """
    settings, folder = options or Options(), Path(folder)
    stop, programs = Stop(settings.time_limit), _programs(checker, folder)
    tree, proved, cause, stopped = None, None, None, None

    def run() -> CubeTree:
        nonlocal tree
        tree = CubeTree(folder, read_manifest(folder))
        asked(tree.plan)
        arguments = checker, programs, None if export is None else _made(Path(export), folder)
        with Workers(settings, stop) as workers:
            tree.check(lambda tasks: workers.map(check_in_worker, tasks, *arguments), stop.search.check)
        return tree

    try:
        checked = stop.supervise(run)
        proved = statement_of(checked.plan, checked.families)
    except Invalid as error:
        # The cause may quote the certificate, which must not be able to forge a line of output.
        cause = "".join(c if c.isprintable() else " " for c in str(error)[:500])
    except Stopped as error:
        stopped = why_incomplete(stop, settings, error)
    return Report(proved, cause, stopped, tree.cubes if tree else 0, tree.size if tree else 0)


def check_in_worker(
    _send: object, task: Task, checker: str, programs: dict[str, str], export: Path | None
) -> Images:
    def write_plain(formula: Formula) -> None:
        if export is not None:
            for ending, lines in plain_texts(formula, task.proof).items():
                with (
                    whole_file(export / f"{task}.{ending}") as path,
                    path.open("w", encoding="ascii") as file,
                ):
                    file.writelines(lines)

    try:
        return check_cube(task, checker, partial(output_of, programs), write_plain)
    except OSError as error:
        raise no_temporary_room(error) from error


def output_of(programs: dict[str, str], name: str, words: list[str]) -> tuple[str, str]:
    try:
        run = run_program([programs[name], *words])
    except OSError as error:
        raise InputError(f"cannot run {name}: {error.strerror}") from error
    if run.returncode == -signal.SIGKILL or "space exhausted" in run.stderr:
        raise OutOfMemory  # which is no verdict on the proof
    return run.stdout, run.stderr


def _programs(checker: str, folder: Path) -> dict[str, str]:
    require_choice(checker, CHECKERS, "checker")
    paths = {}
    for name in CHECKERS[checker]:
        if (found := shutil.which(name)) is None:
            raise InputError(f"the checker {checker} needs the program {name}, which is not on the PATH")
        if Path(found).parent.resolve().is_relative_to(folder.resolve()):
            raise InputError(f"{found} lies in the certificate, from which nothing is run")
        paths[name] = str(Path(found).absolute())
    return paths


def _made(export: Path, folder: Path) -> Path:
    if export.resolve().is_relative_to(folder.resolve()):
        raise InputError("the plain files must go outside the certificate")
    try:
        export.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write to {export}: {error.strerror}") from error
    return export
