"""The warnings of plans, and of non-uniform sampling."""

from cavalieri.common.catalogue.kinds import Topics, doubt, note

TOPICS: Topics = {
    "Planning": {
        "coarse_pilot": note("The result rests on detail finer than the pilot can show."),
        "unreachable": note("No number of sections reaches the target.", "target_ce"),
        "few_specimens": note("So few specimens cannot show the CV that the plan rests on."),
        "few_draws": note("Too few draws to check the exact variance.", "draws"),
    },
    "Sampling": {
        "hidden_cells": doubt("Cells where the map is 0 can never be drawn.", "floor"),
        "few_points": note("One point shows nothing of the error."),
        "approximate_variance": note(
            "One systematic sample cannot show its own variance.", "replicates"
        ),
        "uncertain_ce": note("The simulated CE is uncertain.", "draws"),
        "equal_replicates": note("All replicates gave the same total.", "replicates"),
        "composite_left_out": note("The composite design is too much work for this map.", "size"),
    },
}
