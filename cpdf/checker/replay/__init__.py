"""Format 2: the solutions of each cube are listed again, and each must be one that the certificate knows."""

import sys

# Python started in a clone finds these sources before the installed package, which has the compiled lister.
__path__ += [f"{folder}/cpdf/checker/replay" for folder in sys.path if folder]
