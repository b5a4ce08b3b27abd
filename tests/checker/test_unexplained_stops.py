"""Work that stops with no limit or interrupt as its reason must not exit as if it had finished."""

import pytest

from cpdf.checker.replay.audit import Audit
from cpdf.errors import Stopped
from cpdf.proofs.sat.workers import Workers


def give_up(*_):
    raise Stopped


def assert_unfinished(run):
    assert run.code == 3
    assert (run.json["status"], run.json["complete"]) == ("unknown", False)
    assert run.json["stopped"] == "a unit of work did not finish"


def test_prove_by_sat_says_that_it_is_unfinished(tmp_path, monkeypatch, cli):
    monkeypatch.setattr(Workers, "_call", give_up)
    assert_unfinished(cli("prove", "legendre:7", "--all", "-o", tmp_path, "--json"))


@pytest.mark.parametrize(("method", "work"), [("sat", (Workers, "_call")), ("replay", (Audit, "run"))])
def test_check_gives_no_verdict(tmp_path, monkeypatch, cli, method, work):
    assert cli("prove", "legendre:7", "--all", "--method", method, "-o", tmp_path).code == 0
    monkeypatch.setattr(*work, give_up)
    assert_unfinished(run := cli("check", tmp_path, "--json"))
    assert run.json["valid"] is None
