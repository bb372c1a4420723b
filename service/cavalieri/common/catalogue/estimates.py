"""The warnings of a stack's estimate, alone or pooled with those of a study."""

from cavalieri.common.catalogue.kinds import Topics, doubt, note

TOPICS: Topics = {
    "Estimates": {
        "empty": note(
            "No section hit the object, so nothing is known of its volume. If it is there, cut "
            "the sections closer."
        ),
        "few_sections": note(
            "Five or fewer sections hit the object, so the error bar is only a rough guide. Use "
            "eight or more."
        ),
        "truncated": doubt(
            "The object is still large on an end section. Say whether the next sections were "
            "empty, these are slabs or cut faces, or the object goes on.",
            "closed_ends",
        ),
        "empty_closed_end": doubt(
            "A closed end lies on an empty section, and the object begins further in. Remove the "
            "empty sections beyond the cut face."
        ),
        "suspect_section": doubt(
            "One section is far smaller or larger than both its neighbours. Check whether it was "
            "lost or mistyped."
        ),
        "rough_profile": note(
            "The areas zigzag from section to section. Check their order, and give the tracing "
            "error if you know it.",
            "area_error",
        ),
        "rough_tracings": note(
            "A region's outlines scatter widely throughout the study, which widens its intervals. "
            "Trace more sections, or define the boundary more sharply."
        ),
        "tiny_error": note(
            "The predicted error is below 0.1%, and errors of measuring probably exceed it. Give "
            "them if you know them.",
            "area_error",
        ),
        "smoothness_not_estimated": note(
            "The smoothness needs five or more even sections with open ends, so the default error "
            "bar is given. State a smoothness instead.",
            "smoothness",
        ),
        "extreme_confidence": note(
            "The confidence is above 0.99, where intervals may hold less often than they claim. "
            "Use 0.99 or less.",
            "confidence",
        ),
        "thick_sections": doubt(
            "The sections are thicker than their spacing, so they would overlap. Check both "
            "values and their unit.",
            "overprojection",
        ),
        "odd_proportions": doubt(
            "The object would be far longer, or far flatter, than it is wide. Check the units of "
            "the areas and the spacing.",
            "length_unit",
        ),
        "lost_sections": note(
            "Sections were lost, and their gaps were bridged. If one only missed the object, give "
            "it area 0 instead."
        ),
        "unseen_ends": doubt(
            "Sections were lost, and a loss beyond the outermost one measured cannot be seen. "
            "List the sections up to an empty one at each end."
        ),
        "heavy_loss": doubt(
            "A quarter or more of the sections through the object are lost. Measure neighbouring "
            "sections in their place if you can."
        ),
        "unlocated_loss": doubt(
            "A dropout is stated, but no section is marked as lost. Mark the lost ones, or remove "
            "the dropout.",
            "dropout",
        ),
        "spacing_mismatch": doubt(
            "The measured gaps contradict the stated spacing or error model. Check that option, "
            "or leave it out.",
            "spacing",
        ),
        "nominal_positions": note(
            "The positions vary far less than stated, so they were taken as the intended ones. If "
            "they were measured, remove the stated variation.",
            "spacing_cv",
        ),
        "assumed_cumulative": note(
            "The gaps were not measured, so their errors were taken to add up. Say so if each "
            "section is displaced on its own.",
            "error_model",
        ),
        "simpson_unstable": note(
            "Neighbouring gaps differ so much that Simpson's rule can be far off. Report the "
            "recommended estimate."
        ),
        "newton_cotes_unstable": note(
            "The gaps are too uneven for the rule of the requested order. Report the recommended "
            "estimate.",
            "order",
        ),
    },
}
