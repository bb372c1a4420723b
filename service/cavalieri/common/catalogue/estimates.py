"""The warnings of one stack's estimate."""

from cavalieri.common.catalogue.kinds import Topics, doubt, note

TOPICS: Topics = {
    "Estimates": {
        "empty": note("No section hit the object."),
        "few_sections": note("Too few sections to show the shape, so the error bar is rough."),
        "truncated": doubt("The object is still large on an end section.", "closed_ends"),
        "empty_closed_end": doubt("A closed end lies on an empty section."),
        "rough_profile": note("The areas zigzag from section to section.", "area_error"),
        "tiny_error": note("Errors of tracing probably exceed so small a CE.", "area_error"),
        "smoothness_not_estimated": note("This stack cannot show its smoothness.", "smoothness"),
        "extreme_confidence": note("Coverage is checked up to 0.99 only.", "confidence"),
        "thick_sections": doubt("The sections are thicker than their spacing.", "overprojection"),
        "odd_proportions": doubt("A needle or a film: a unit is probably wrong.", "length_unit"),
        "lost_sections": note("Sections were lost, and the gaps were bridged."),
        "unseen_ends": doubt("A section lost beyond the first or last could not be seen."),
        "heavy_loss": doubt("A quarter or more of the object is interpolated."),
        "unlocated_loss": doubt("A dropout is stated, but no section is lost.", "dropout"),
        "spacing_mismatch": doubt("The measured gaps contradict what was stated.", "spacing"),
        "nominal_positions": note("The positions were taken as intended ones.", "spacing_cv"),
        "assumed_cumulative": note("The gaps' errors were taken to add up.", "error_model"),
        "simpson_unstable": note("The gaps are too uneven for Simpson's rule."),
        "newton_cotes_unstable": note("The gaps are too uneven for this order.", "order"),
    },
}
