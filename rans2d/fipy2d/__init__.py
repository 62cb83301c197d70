"""The FiPy engine: axisymmetric finite volumes with a periodic inlet and outlet."""

import os

# FiPy picks its matrix library on import, and the engine combines its matrices with SciPy's.
os.environ["FIPY_SOLVERS"] = "scipy"
