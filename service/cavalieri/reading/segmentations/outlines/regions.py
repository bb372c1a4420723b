"""Tells which outlines belong to one region, from their names."""

import re
from collections import defaultdict
from collections.abc import Sequence

from cavalieri.common.messages import Name, names, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.segmentations.outlines.shapes import DrawnOutline

UNNAMED = "Unnamed"
_LONGEST_NAME = 400
_COPY = re.compile(r"(.+?)(-\d{1,4}){1,20}")
_NUMBERED = re.compile(r"(.*?)[ _#.-]{0,3}((?<![a-z])(slice|section|s|z)[ _-]?)?\d+", re.IGNORECASE)


def regions_of(outlines: Sequence[DrawnOutline]) -> tuple[dict[str, str], list[Doubt]]:
    """Return the region that each name stands for, and a doubt about names that were joined.

    ImageJ adds -1 to a name that it has already. People number an object's outlines from slice to
    slice, and vary their capitals. Such names are joined unless two of them share a slice.
    """
    slices = defaultdict(set)
    for outline in outlines:
        slices[outline.name].add(outline.slice)
    regions, places = {}, defaultdict[str, set[int | None]](set)
    for name, own in slices.items():
        tidy = " ".join(name[:_LONGEST_NAME].split())
        copy = _COPY.fullmatch(tidy)
        regions[name] = copy[1] if copy and copy[1] in slices else tidy or UNNAMED
        places[regions[name]] |= own
    alike = defaultdict(list)
    for region, own in places.items():
        numbered = _NUMBERED.fullmatch(region) if len(own) == 1 else None
        stem = (numbered[1] or UNNAMED) if numbered else region
        alike[stem.casefold()].append((region, stem))
    joined: dict[str, str] = {}
    for group in alike.values():
        own_places = [places[region] for region, _ in group]
        if len(group) > 1 and len(set().union(*own_places)) == sum(map(len, own_places)):
            joined |= {region: group[0][1] for region, _ in group}
    regions = {name: joined.get(region, region) for name, region in regions.items()}
    if not joined:
        return regions, []
    first = next(iter(joined.values()))
    message = say(
        "The outlines {} lie on different slices, and were taken as one region, {}. If they are "
        "different objects, give them names that differ in more than a number or a capital.",
        names(name for name, region in joined.items() if region == first),
        Name(first),
    )
    return regions, [Doubt("outline_names_joined", message, (), tuple(set(joined.values())))]
