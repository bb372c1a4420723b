"""The names of the three estimators, in the order in which every list holds them."""

from typing import Literal, TypeAlias, get_args

EstimatorName: TypeAlias = Literal["cavalieri", "trapezoid", "simpson"]
ESTIMATORS: tuple[EstimatorName, ...] = get_args(EstimatorName)
