"""The warnings of plans, and of non-uniform sampling."""

from cavalieri.common.catalogue.kinds import Topics, doubt, note

TOPICS: Topics = {
    "Planning": {
        "coarse_pilot": note(
            "The pilot has too few sections to show the detail that the result depends on. Measure "
            "one specimen more closely, and plan again."
        ),
        "unlike_pilots": note(
            "The pilots differ more than fivefold in length. Check their units, or plan for the "
            "small and the large ones separately."
        ),
        "unreachable": note(
            "No number of sections that can be cut reaches the target. Accept a larger CE, cut "
            "thinner, or measure more exactly.",
            "target_ce",
        ),
        "few_specimens": note(
            "The plan has fewer than five specimens per condition, which cannot confirm the CV "
            "that it assumes. Use five or more."
        ),
        "few_draws": note(
            "The simulation has too few draws to check the exact variance. Ask for more draws.",
            "draws",
        ),
    },
    "Sampling": {
        "hidden_cells": doubt(
            "Cells where the map is 0 can never be drawn, so their content is missed. Add a floor "
            "to the map.",
            "floor",
        ),
        "few_points": note("A single point shows nothing of the error. Draw two or more."),
        "nothing_found": note(
            "Every value is 0, though cells that were not drawn may hold something. Report the "
            "interval's upper limit, or draw more points."
        ),
        "approximate_variance": note(
            "One systematic sample cannot show its own variance, so the error bar is approximate. "
            "Draw replicates for an unbiased one.",
            "replicates",
        ),
        "uncertain_ce": note(
            "The CE was simulated, and is itself uncertain by more than a tenth. Ask for more "
            "draws.",
            "draws",
        ),
        "equal_replicates": note(
            "All replicates gave the same total, so the variance is 0, probably by chance. Draw "
            "more replicates.",
            "replicates",
        ),
        "composite_left_out": note(
            "The composite design would take too long on this map, and is left out. Use a coarser "
            "map or fewer points.",
            "size",
        ),
    },
}
