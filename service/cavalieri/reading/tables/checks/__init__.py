"""The checks of a finished reading, in the order in which they run.

A check is a function that takes the reading and yields doubts or raises a refusal. It changes
nothing, and no check calls another.
"""

from collections.abc import Callable, Iterable

from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.checks import areas, distances, labels, lengths, sections, stack
from cavalieri.reading.tables.record import Layout

CHECKS: tuple[Callable[[Layout], Iterable[Doubt] | None], ...] = (
    labels.marked_holes,
    labels.added_across,
    stack.list_of_settings,
    stack.list_of_names,
    stack.one_image,
    stack.one_section_each,
    distances.no_distance,
    areas.unused_areas,
    areas.areas_left_out,
    areas.unused_total,
    areas.unused_errors,
    areas.unused_units,
    areas.tilted_areas,
    distances.unused_positions,
    distances.positions_like_gaps,
    lengths.unequal_slabs,
    lengths.unused_lengths,
    lengths.unused_mounted_thickness,
    sections.rows_as_sections,
    sections.images_as_sections,
    sections.numbering_continues,
    sections.numbering_begins_again,
    sections.sections_across,
    labels.unused_specimens,
    labels.unused_raters,
    labels.blank_names,
    labels.named_apart,
    labels.stray_name,
)
