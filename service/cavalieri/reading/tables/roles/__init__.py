"""The rules that give each column its role, in the order in which they are applied.

A rule is a function that yields claims. Its name is what `reading.roles[].rule` reports and
docs/tables.md lists. It sees only the columns that earlier rules left, so options outrank units
and headers, and those outrank the fallbacks, each of which raises a doubt.
"""

from cavalieri.reading.tables.roles import companions, labels, measures, named, places, unused

PLACING = (
    named.option,
    unused.unit_column,
    places.position_header,
    places.section_header,
    places.section_names,
    places.axis_header,
    places.first_column,
    places.runs_with_sections,
    places.repeats_the_spacing,
    places.image_numbers,
    places.counts_after_labels,
    measures.count_header,
    measures.area_header,
    measures.area_unit,
    measures.remaining_numbers,
    measures.initials,
    places.running_number,
)
"""These find the measurements and place them. Each takes the ledger."""
COMPANIONS = (companions.error_header, companions.mounted_header)
"""These find what goes with the measurements."""
LABELLING = (
    labels.sample_header,
    labels.specimen_header,
    labels.region_header,
    labels.image_names,
    labels.splits_the_rows,
    labels.condition_header,
    labels.time_header,
    labels.series_header,
    labels.rater_header,
    labels.nearly_equal_areas,
    unused.not_needed,
)
"""These find whose each row is. Each takes the ledger and the placed rows."""
RULES = (*PLACING, *COMPANIONS, *LABELLING)
