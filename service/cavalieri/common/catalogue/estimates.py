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
            "An end section was called a cut face, but it is empty, and the object begins further "
            "in. Remove the empty sections beyond the true face."
        ),
        "suspect_section": doubt(
            "A section's value is far smaller or larger than both its neighbours'. Correct it if "
            "it was mistyped, or mark the section as lost if a 0 stands for that."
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
            "The predicted error is below 0.1%, which is less than tracing usually achieves. Trace "
            "a few sections twice, and give the error that you find.",
            "area_error",
        ),
        "smoothness_not_estimated": note(
            "The smoothness could not be estimated, which takes five or more even sections with "
            "open ends. Keep the default error bar that was given, or state a smoothness.",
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
            "A share of lost sections was given, but no section is marked as lost. Mark the lost "
            "ones, or leave that share out.",
            "dropout",
        ),
        "spacing_mismatch": doubt(
            "The measured gaps do not match the spacing that was given, or vary more than was "
            "said. Correct that option, or leave it out.",
            "spacing",
        ),
        "nominal_positions": note(
            "The positions vary far less than stated, so they were taken as the intended ones. If "
            "they were measured, remove the stated variation.",
            "spacing_cv",
        ),
        "assumed_cumulative": note(
            "The gaps vary but were not measured, so their errors were taken to add up along the "
            "stack. If each section is displaced on its own, choose the perturbed error model.",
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
