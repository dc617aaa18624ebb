"""Names for the array types in use."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Indices = NDArray[np.int32]
Floats = NDArray[np.float64]
Words = NDArray[np.uint32]
Bits = NDArray[np.uint64]
Mask = NDArray[np.bool_]
Flag = NDArray[np.uint8]
Records = NDArray[np.void]

Point = tuple[int, int]
Weights = tuple[float, float]
