"""The warnings of plans, and of non-uniform sampling."""

from cavalieri.common.catalogue.kinds import Topics, doubt, note

TOPICS: Topics = {
    "Planning": {
        "coarse_pilot": note(
            "The pilot has five sections or fewer, or they lie too far apart to show the detail "
            "that the result depends on. Measure one specimen on more sections, and plan again."
        ),
        "unlike_pilots": note(
            "The pilots differ more than fivefold in length. Check their units, or plan for the "
            "small and the large ones separately."
        ),
        "unreachable": note(
            "With the estimators that the message names, no number of sections that can be cut "
            "reaches the target. Accept a larger CE, cut thinner, or measure more exactly.",
            "target_ce",
        ),
        "few_specimens": note(
            "The plan has fewer than five specimens per condition. So few are enough only if they "
            "differ no more than you assumed, and they cannot show that. Use five or more."
        ),
        "few_draws": note(
            "The simulation has too few draws to check the exact variance. Ask for more draws.",
            "draws",
        ),
    },
    "Sampling": {
        "hidden_cells": doubt(
            "The map is 0 in some cells. They can never be drawn, so whatever they hold is missed. "
            "Set a small `floor`, which is added to every cell.",
            "floor",
        ),
        "few_points": note(
            "Only one point was measured, so the total has no error bar. Draw two or more."
        ),
        "nothing_found": note(
            "Every value is 0, though cells that were not drawn may hold something. Report the "
            "interval's upper limit, or draw more points."
        ),
        "approximate_variance": note(
            "The points are one systematic sample, which cannot show its own error, so the error "
            "bar is approximate. Draw four or more `replicates` for a reliable one.",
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
