"""Gives the variance that the errors in measuring the areas add to a planned study."""

from dataclasses import dataclass

import numpy as np

from cavalieri.estimation.classical import grid_noise
from cavalieri.estimation.tracing import tracing_variances


@dataclass(frozen=True)
class Noise:
    """How exactly the areas will be traced or counted."""

    area_error: float = 0.0
    area_per_point: float = 0.0
    """0 if no points are counted."""
    shape_factor: float = 0.0
    inferred: bool = False
    """`area_error` was not stated, and is no surer than the pilot's own error."""

    def tracing(self, mean_area: float) -> float:
        """Return the variance that tracing gives an area, averaged over the sections that hit."""
        mean = np.array(mean_area)
        return tracing_variances(mean[None], mean, np.array(self.area_error)).item()

    def counting(self, mean_area: float) -> float:
        """Return the same for counting points. It grows as `area_per_point` to the power 3/2."""
        if not self.area_per_point:
            return 0.0
        count = np.array([mean_area / self.area_per_point])
        return grid_noise(count, np.array(self.shape_factor)).item() * self.area_per_point**2
