"""The C++ hot loops: arrays in, arrays out, no policy."""

import sys

# Python started in a clone finds these sources before the installed package, which has the compiled module.
__path__ += [f"{folder}/cpdf/native" for folder in sys.path if folder]

from cpdf.native._core import (  # noqa: E402
    WEIGHT_MODULUS,
    Flag,
    Necklaces,
    Sieve,
    Spectrum,
    Step,
    Symmetry,
    instruction_sets,
    meet,
)

__all__ = [
    "WEIGHT_MODULUS",
    "Flag",
    "Necklaces",
    "Sieve",
    "Spectrum",
    "Step",
    "Symmetry",
    "instruction_sets",
    "meet",
]
