"""Volumes from section areas and positions, with error bars that hold on uneven sections.

The names in `__all__` are the public Python API. The modules below this one are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from cavalieri.version import __version__

# Each of these is loaded on first use, so that a command pays only for what it needs.
_MODULES = {
    "common.errors": ("InputError",),
    "functions.design": ("design_plan", "design_specimens", "design_variance"),
    "functions.estimate": ("estimate", "estimate_batch"),
    "functions.grid": ("design_grid",),
    "functions.sampling": ("sampling_compare", "sampling_draw", "sampling_estimate"),
    "functions.study": ("estimate_number", "estimate_study"),
    "functions.tables": ("estimate_segmentation", "estimate_table"),
    "schemas.results": ("EstimateResult", "ItemError"),
}

if TYPE_CHECKING:
    from cavalieri.common.errors import InputError
    from cavalieri.functions.design import design_plan, design_specimens, design_variance
    from cavalieri.functions.estimate import estimate, estimate_batch
    from cavalieri.functions.grid import design_grid
    from cavalieri.functions.sampling import sampling_compare, sampling_draw, sampling_estimate
    from cavalieri.functions.study import estimate_number, estimate_study
    from cavalieri.functions.tables import estimate_segmentation, estimate_table
    from cavalieri.schemas.results import EstimateResult, ItemError
else:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"cavalieri.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'cavalieri' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "EstimateResult",
    "InputError",
    "ItemError",
    "__version__",
    "design_grid",
    "design_plan",
    "design_specimens",
    "design_variance",
    "estimate",
    "estimate_batch",
    "estimate_number",
    "estimate_segmentation",
    "estimate_study",
    "estimate_table",
    "sampling_compare",
    "sampling_draw",
    "sampling_estimate",
]
