"""Array types and a guard shared by the numeric packages."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.intp]

# Added to a denominator that is 0 only where its numerator is.
TINY = 1e-300
