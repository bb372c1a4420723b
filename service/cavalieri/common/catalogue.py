"""Every warning that the product gives. docs/warnings.md and the OpenAPI description follow it."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple


class Kind(NamedTuple):
    """What the warnings of one code have in common."""

    meaning: str
    may_change_volume: bool = False
    """Whether the result itself may be wrong, and not only its error bar or its name."""
    option: str | None = None
    """The one that most often settles it."""


def _volume(meaning: str, option: str | None = None) -> Kind:
    return Kind(meaning, True, option)


def _note(meaning: str, option: str | None = None) -> Kind:
    return Kind(meaning, False, option)


TOPICS: dict[str, dict[str, Kind]] = {
    "Estimates": {
        "empty": _note("No section hit the object."),
        "few_sections": _note("Too few sections to show the shape, so the error bar is rough."),
        "truncated": _volume("The object is still large on an end section.", "closed_ends"),
        "empty_closed_end": _volume("A closed end lies on an empty section."),
        "rough_profile": _note("The areas zigzag from section to section.", "area_error"),
        "tiny_error": _note("Errors of tracing probably exceed so small a CE.", "area_error"),
        "smoothness_not_estimated": _note("This stack cannot show its smoothness.", "smoothness"),
        "extreme_confidence": _note("Coverage is checked up to 0.99 only.", "confidence"),
        "thick_sections": _volume("The sections are thicker than their spacing.", "overprojection"),
        "odd_proportions": _volume("A needle or a film: a unit is probably wrong.", "length_unit"),
        "lost_sections": _note("Sections were lost, and the gaps were bridged."),
        "unseen_ends": _volume("A section lost beyond the first or last could not be seen."),
        "heavy_loss": _volume("A quarter or more of the object is interpolated."),
        "unlocated_loss": _volume("A dropout is stated, but no section is lost.", "dropout"),
        "spacing_mismatch": _volume("The measured gaps contradict what was stated.", "spacing"),
        "nominal_positions": _note("The positions were taken as intended ones.", "spacing_cv"),
        "assumed_cumulative": _note("The gaps' errors were taken to add up.", "error_model"),
        "simpson_unstable": _note("The gaps are too uneven for Simpson's rule."),
        "newton_cotes_unstable": _note("The gaps are too uneven for this order.", "order"),
    },
    "Tables: cells and units": {
        "encoding_guessed": _note("The letters' encoding was guessed.", "encoding"),
        "decimal_assumed": _volume("1.234 was read with a decimal point.", "decimal"),
        "unit_assumed": _volume("The areas were given the distances' unit.", "area_unit"),
        "unit_unknown": _volume("A header's unit was not understood.", "area_unit"),
        "position_unit_assumed": _volume("Positions were scaled to the spacing.", "length_unit"),
        "length_unit_overridden": _volume("The option contradicts a header.", "length_unit"),
        "area_unit_overridden": _volume("The option contradicts a header.", "area_unit"),
        "tilted_areas": _volume("The areas were corrected for a tilt, and the distances not."),
        "export_mismatch": _volume("A workbook's own total differs from what its sections give."),
        "thickness_assumed": _volume(
            "No number-weighted thickness was found.", "mounted_thickness"
        ),
    },
    "Tables: columns": {
        "areas_assumed": _volume("No header names an area.", "area_column"),
        "columns_unused": _volume("An unused column may hold areas too.", "area_column"),
        "axis_assumed": _volume("The first column was taken to place the sections.", "area_column"),
        "gaps_unused": _volume("An unused column may hold the gaps.", "gap_column"),
        "thickness_unused": _volume("Thicknesses differ from the spacing.", "thickness_column"),
        "positions_unused": _volume("An unused column may hold positions.", "position_column"),
        "positions_assumed": _volume("A column was taken as positions.", "ignore_column"),
        "positions_like_gaps": _volume("The positions look like gaps.", "gap_column"),
        "errors_unused": _note("An unused column may hold the areas' errors.", "error_column"),
        "sections_may_be_columns": _volume("The sections may run across.", "sections_in"),
    },
    "Tables: sections": {
        "rows_as_sections": _volume("Each row was taken as the next section.", "section_column"),
        "total_assumed": _volume("The last row was taken as a total.", "section_column"),
        "unmeasured_cells": _volume("Cells without a number were taken as lost or outside."),
        "region_absent": _volume("A region without a row on a section has area 0 there."),
        "separate_series": _volume("Regions far apart were taken as separate series."),
        "own_interval": _volume("A column's regular blanks were taken as not sampled."),
        "steps_differ": _volume("The specimens are numbered in different steps.", "cut_thickness"),
        "sections_left_out": _volume("Sections without a row were taken as lost.", "missing"),
        "positions_merged": _volume("Positions that differ by rounding were taken as one."),
        "spacing_like_thickness": _volume(
            "The distance looks like a cut thickness.", "cut_thickness"
        ),
        "thickness_like_spacing": _volume("The cut thickness looks like a spacing.", "spacing"),
        "every_mismatch": _volume("The section numbers do not go in steps of `every`.", "every"),
        "every_assumed": _volume("The fraction of sections was told from their numbers.", "every"),
    },
    "Tables: specimens and regions": {
        "outlines_added": _volume("Rows of one section were added up.", "group_by"),
        "added_across": _volume("Rows that differ in a label were added up.", "group_by"),
        "numbering_restarts": _volume("Several runs of section numbers were added.", "group_by"),
        "numbering_continues": _volume("Names with one run of numbers were kept apart."),
        "images_as_sections": _volume("Images named like specimens became sections.", "group_by"),
        "specimens_assumed": _volume("A column was taken to name the specimens.", "group_by"),
        "one_specimen_assumed": _volume("An unused column may name specimens.", "group_by"),
        "raters_assumed": _volume("Nearly equal rows were taken as repeats.", "ignore_column"),
        "blank_names": _volume("Some rows have no name."),
        "stray_name": _volume("A specimen with one row may be another's, mistyped."),
        "named_apart": _volume("Named outlines were kept apart from their class.", "group_by"),
        "similar_names": _volume("Names that are nearly alike were kept apart."),
        "names_merged": _volume("Names that differ in spelling, a date or a letter were made one."),
    },
    "Tables: several files": {
        "files_assumed": _volume(
            "Whether a file is a specimen or a section was guessed.", "files_are"
        ),
        "files_unread": _volume("Sections whose files could not be read count as lost.", "missing"),
        "files_skipped": _note("Files of a folder that are no tables were left out."),
        "identical_files": _note("Two files have the same content."),
        "name_in_several_files": _volume("One name in several files became several specimens."),
        "conditions_from_names": _note("The conditions were taken from folder or file names."),
    },
    "Studies": {
        "failed_items": _note("Some stacks gave an error, and the statistics leave them out."),
        "mixed_units": _note("Some stacks have units and some none; the fewer are left out."),
        "duplicate_items": _note("The same names and result are listed twice, and count once."),
        "unnamed_repeats": _note("Stacks with the same names were averaged.", "rater_column"),
        "no_condition": _note("Some specimens have no condition, and are in no comparison."),
        "paired_specimens": _note("A name under several conditions was not tested as independent."),
        "raters_confounded": _note("A condition was traced by raters who traced no other."),
        "no_reference": _note("A specimen's reference region is missing or empty."),
    },
    "Planning": {
        "coarse_pilot": _note("The result rests on detail finer than the pilot can show."),
        "unreachable": _note("No number of sections reaches the target.", "target_ce"),
        "few_specimens": _note("So few specimens cannot show the CV that the plan rests on."),
        "few_draws": _note("Too few draws to check the exact variance.", "draws"),
    },
    "Sampling": {
        "hidden_cells": _volume("Cells where the map is 0 can never be drawn.", "floor"),
        "few_points": _note("One point shows nothing of the error."),
        "approximate_variance": _note(
            "One systematic sample cannot show its own variance.", "replicates"
        ),
        "uncertain_ce": _note("The simulated CE is uncertain.", "draws"),
        "equal_replicates": _note("All replicates gave the same total.", "replicates"),
        "composite_left_out": _note("The composite design is too much work for this map.", "size"),
    },
}
WARNINGS = {code: kind for kinds in TOPICS.values() for code, kind in kinds.items()}
_UNLISTED = Kind("")


def notice(
    code: str, message: str, cure: Iterable[Mapping[str, str | None]] | None = None
) -> dict[str, Any]:
    """A warning as replies hold it. Without a `cure` of its own, it names its code's option."""
    kind = WARNINGS.get(code, _UNLISTED)
    if cure is None:
        cure = [{"option": kind.option, "value": None}] if kind.option else []
    return {
        "code": code,
        "message": message,
        "may_change_volume": kind.may_change_volume,
        "cure": list(cure),
    }
