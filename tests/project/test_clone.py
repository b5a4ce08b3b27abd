"""Python started in a clone imports its sources, which have no compiled modules beside them."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_a_search_and_a_replay_run_from_the_root_of_a_clone(tmp_path):
    program = (
        "import sys, cpdf\n"
        "cpdf.prove('legendre:13', sys.argv[1], all_classes=True, method='replay')\n"
        "print(cpdf.__file__, bool(cpdf.check(sys.argv[1])))"
    )
    run = subprocess.run([sys.executable, "-c", program, tmp_path], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout == f"{ROOT / 'cpdf' / '__init__.py'} True\n", run.stderr
