"""Suggests what an unknown field may mean, but only if fairly sure: users follow the advice."""

import re
from difflib import SequenceMatcher
from functools import cache, lru_cache
from typing import Any, get_args

from pydantic import BaseModel

from cavalieri.common.errors import Location

# Fields, and the words that labs use for them.
_SYNONYMS = {
    "spacing": "distance interval step pitch period separation dz zstep sectiondistance stepsize",
    "every": "interval period periodicity nth series ssf sectioninterval evaluationinterval",
    "positions": "z depth depths location locations coordinates bregma levels",
    "gaps": "distances intervals spacings",
    "areas": "csa values data sections slices measurements",
    "counts": "points hits cells markers pointcounts",
    "area_per_point": "ap pointarea gridarea",
    "area_error": "noise tracingerror measurementerror",
    "confidence": "ci level coverage confidenceinterval",
    "smoothness": "m",
    "id": "name label specimen animal subject sample",
    "specimen": "animal subject mouse rat patient case",
    "region": "structure roi",
    "condition": "group genotype treatment",
    "stratum": "strata day time timepoint sex",
    "derive": "formula formulas derived",
    "voxel_size": "voxelspacing resolution calibration",
    "rater": "observer tracer operator",
    "control": "baseline controlgroup",
    "items": "stacks specimens",
    "disector_height": "dissector dissectorheight",
}
_NOT_THE_CUT = (
    "the distance from one measured section to the next. If you measured every nth section, that "
    "is n times the thickness at which they were cut."
)
# For a thickness: the field that tells what kind of request this is, and the advice there.
_THICKNESS = {
    "thickness_column": "did you mean `cut_thickness`? Give `every` too, unless each section was "
    "measured or the table numbers them as they were cut.",
    "mounted_thickness": "did you mean `mounted_thickness`, as measured after processing?",
    "cut_thickness": "did you mean `cut_thickness`?",
    "spacing": f"give `spacing`, {_NOT_THE_CUT}",
}
_MOST_SUGGESTIONS = 3


def unknown_field(model: type[BaseModel], loc: Location) -> str:
    for part in loc[:-1]:
        if isinstance(part, str) and part in model.model_fields:
            model = _model_in(model.model_fields[part].annotation) or model
    return f"Unknown field: {_advice(model, str(loc[-1]))}"


@lru_cache(maxsize=256)
def _advice(model: type[BaseModel], name: str) -> str:
    words = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    joined, known = "".join(words), _spellings(model)
    found = [known[joined]] if joined in known else []
    found = found or [field for spelling, field in known.items() if _misspelt(joined, spelling)]
    fields = model.model_fields
    if not found and ("thick" in joined or (joined == "every" and "gaps" in fields)):
        for field, advice in _THICKNESS.items():
            if field in fields:
                return advice
    found = found or _related(words, list(fields))
    if 0 < len(found := list(dict.fromkeys(found))) <= _MOST_SUGGESTIONS:
        return f"did you mean {' or '.join(f'`{field}`' for field in found)}?"
    return f"remove it. The fields here are {', '.join(fields)}."


@cache
def _spellings(model: type[BaseModel]) -> dict[str, str]:
    """Map each spelling to its field, nested ones too: `lengthunit` to `units.length`."""
    known = {name.replace("_", ""): name for name in model.model_fields}
    for outer, field in model.model_fields.items():
        if outer != "items" and (inner := _model_in(field.annotation)):
            for name in inner.model_fields:
                spellings = [name + "unit", name + "units"] if outer == "units" else [name]
                for spelling in (*spellings, outer + name):
                    known.setdefault(spelling.replace("_", ""), f"{outer}.{name}")
    return known


def _misspelt(given: str, field: str) -> bool:
    """Tell whether `given` is one letter off `field`, or two in a long name."""
    longest = max(len(given), len(field))
    alike = sum(block.size for block in SequenceMatcher(None, given, field).get_matching_blocks())
    return alike >= 3 and longest - alike <= (2 if longest > 8 else 1)


def _related(words: list[str], fields: list[str]) -> list[str]:
    """Return the fields that these words are a synonym of, or else share whole words with."""
    joined = "".join(words)
    meant = [name for name, synonyms in _SYNONYMS.items() if joined in synonyms.split()]
    if found := [field for field in fields if field.removesuffix("_column") in meant]:
        return found
    given = set(words)
    longer = [field for field in fields if given and given <= set(field.split("_"))]
    return longer or [field for field in fields if set(field.split("_")) <= given]


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)
