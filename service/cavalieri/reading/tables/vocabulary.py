"""Every word that the reader knows. No other module looks at the text of a header.

A header is split into lower-case words, and a pattern matches whole words or nothing: "cartilage"
does not hold the German "Lage". Only a compound's last part is spelt out, as in `\\w*dicke`.
"""

import re
import unicodedata
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache

from cavalieri.common.units import Unit, parse_unit
from cavalieri.reading.tables.cells.numbers import either_mark, split_unit


class Meaning(Enum):
    """What a header suggests that its column holds. The rules decide the role from this."""

    AREA = auto()
    COUNT = auto()
    CELLS = auto()
    ERROR = auto()
    THICKNESS = auto()
    POSITION = auto()
    SECTION = auto()
    GAP = auto()
    """The distance to a neighbouring section."""
    SLIDE = auto()
    AXIS = auto()
    """A position or a section number, such as "z"."""
    INDEX = auto()
    """A running number."""
    IMAGE = auto()
    SPECIMEN = auto()
    CONDITION = auto()
    TIME = auto()
    RATER = auto()
    SERIES = auto()
    """What tells apart images of one specimen, as a channel does."""
    REGION = auto()
    SIDE = auto()
    FEATURE = auto()
    """A measurement that is no area, such as an intensity or a perimeter."""
    UNITS = auto()
    """The units of the column on its left."""
    OTHER = auto()
    """Something known that is none of the above."""
    UNKNOWN = auto()


AXES = (Meaning.SECTION, Meaning.POSITION, Meaning.AXIS)
MEASURES = (Meaning.AREA, Meaning.COUNT, Meaning.CELLS)
WITHIN_A_SPECIMEN = (Meaning.CONDITION, Meaning.TIME, Meaning.RATER, Meaning.SERIES)
LABELS = (Meaning.SPECIMEN, Meaning.REGION, Meaning.SIDE, *WITHIN_A_SPECIMEN)

_AREA = r"areas?|csa|\w*flae?chen?(inhalt)?|aires?|superficie|oppervlakte?|areal"
_SPECIMEN = (
    r"specimens?|animals?|subjects?|samples?|cases?|patients?|participants?|mouse|mice|rats?"
    r"|donor|brain|individual|tiere?|maus|ratte|probe|souris|pig|fish|embryo|pup|rata|raton"
)
_NUMBER = r"( ?(id|name|no|nr|num|number|nummer|index|idx|code|label))*"
_SECTION = r"sections?|slices?|schnitte?|sect?|coupes?|corte|seccion|slab|cut"
_SUM, _MEAN = r"totals?|sum|summe|gesamt", r"mean|average|avg|mittelwert|median"
_STATISTIC = rf"{_SUM}|{_MEAN}|min|max|sd|sem|stddev"
_RATER = (
    r"rater|observer|reader|tracer|annotator|operator|examiner|investigator|grader|scorer"
    r"|untersucher|bewerter|auswerter|beobachter|lecteur|observateur|evaluateur|operateur"
    r"|observador|evaluador|repeat|repetition|wiederholung|(traced|measured|drawn|outlined) by"
)
_INBORN = r"genot[yi]p[eo]?|strain"
_ERROR = (
    r"sd|s d|se|sem|std|stdev|stddev|st dev|deviation|sigma|err|errors?|uncertainty|var|variance"
    r"|\w*fehler|\w*abweichung|varianz|varianza|ecart type|erreur|incertitude|desviacion|errore"
    r"|noise$|precision$"
)
_DERIVED = (
    r"%|percent(age)?|pct|fraction|ratio|per|volume|units?|cumulative|log 10|sqrt"
    r"|^(average|avg|mean|pixel|voxel|grid|step) size$"
)
_SCATTER = r"se|sd|cv|ce|var|err|sigma|noise"
_HULL = r"convex|bbox|bounding|filled|equivalent|moment"
_SIDE = r"l|r|lh|rh|left|right|li|re|links|rechts|od|os|ipsi(lateral)?|contra(lateral)?"
# The first of these that occurs decides. ^ and $ tie a pattern to the header's first and last word.
_MEANINGS = (
    (Meaning.REGION, r"^((brain|anatomical|cortical) (area|region)|area (name|id|label|code))$"),
    (Meaning.ERROR, rf"{_ERROR}|cv"),
    (Meaning.OTHER, r"^cumulative"),
    (
        Meaning.THICKNESS,
        r"thickness|thick$|thk|\w*dicke|epaisseur|espesor|grosor|spessore|espessura|\w*dikte",
    ),
    (
        Meaning.FEATURE,
        rf"{_HULL}|density|centroid|perimeter|diameter|feret|intensity|eccentricity|circularity"
        r"|orientation|brightness|gr[ae]y (value|level)|temperature",
    ),
    (Meaning.OTHER, _DERIVED),
    (Meaning.GAP, r"next|previous|prev|between|gaps?|interval|spacing|nachsten|suivante"),
    (Meaning.AREA, rf"{_AREA}|^(ca|(total )?surface)$"),
    (
        Meaning.CELLS,
        r"^(?!.*\b(layer|id|type|class|points?|hits?|size)\b)(.* )?(cells|neuron(s|en|es|as|i)"
        r"|(cell|neuron) (counts?|numbers?|no|n)|nuclei|\w*zellen|zell(an)?zahl|\w*kerne|cellules?"
        r"|celulas|\w+c[yi]tes|\w*glia|somata|profiles counted)|^(σ|sum)? ?q( minus)?$",
    ),
    (
        Meaning.COUNT,
        r"^((grid|test|total|sum|num|number|no|n)( of)? )?(points?|hits?|counts?|punkte|puntos"
        r"|σ? ?p)( \D+)?$",
    ),
    (
        Meaning.POSITION,
        rf"^(({_SECTION}|z|ap|axial) )?(position|pos|depth|distance|location|tiefe|offset)"
        r"( (from|to|along) .*| [zras])?$|bregma|^(ap( (level|coordinate))?|z coord(inate)?)$",
    ),
    (
        Meaning.SECTION,
        rf"^((serial |z |(no?|num(ero)?) d[ei] (la )?)?({_SECTION}){_NUMBER}( i s)?"
        r"|(z|plane) (index|idx))$",
    ),
    (Meaning.SLIDE, rf"^(slides?|objekttra?e?ger){_NUMBER}$"),
    (Meaning.AXIS, r"^(z|level|plane)$"),
    (Meaning.INDEX, r"^(|#|no|nr|n|index|idx|number|row|unnamed 0|order)$"),
    (
        Meaning.IMAGE,
        r"^((image|file|img|bild|datei) ?(name|path|title|id|location)?|label|title|path)$",
    ),
    (Meaning.SPECIMEN, rf"^({_SPECIMEN}){_NUMBER}$"),
    (
        Meaning.CONDITION,
        r"^((study|treatment|experimental|exp) )?(group|treatment|condition|cohort|diet|drug|dose"
        rf"|arm|surgery|intervention|gruppe|behandlung|groupe|traitement|grupo|tratamiento"
        rf"|{_INBORN}){_NUMBER}$",
    ),
    (
        Meaning.TIME,
        r"^(time ?(point)?|days?|weeks?|dpi|visit|session|zeitpunkt|pod|div|survival( time)?"
        r"|(time|hours?|days?|weeks?|months?) (post|after) .*)$",
    ),
    (Meaning.RATER, rf"^({_RATER}){_NUMBER}$"),
    (Meaning.SERIES, r"^(channel|ch|frame|stain)$"),
    (
        Meaning.REGION,
        rf"^((regions?|structure|struktur|organ|tissue|segment|nucleus|compartment){_NUMBER}"
        r"|name|class(ification)?|roi( name)?|acronym|contour)$",
    ),
    (Meaning.SIDE, r"^(side|hemisphere|seite)$"),
    (
        Meaning.FEATURE,
        r"^(((cent(er|re)|location|pos(ition)?) )*[xy]|xm|ym|bx|by|width|height|length|perim"
        r"|major|minor|angle|circ|mode|(raw ?)?int ?den|solidity|round|ar|radi(us)?)$",
    ),
    (
        Meaning.OTHER,
        rf"^({_STATISTIC}|weight|age|sex|date|timestamp|notes?|comments?|remarks?|bemerkung"
        r"|parent( id)?|object (id|type)|ce)$",
    ),
)


class Cue(Enum):
    """Words that a rule or a check looks for, whatever the header's meaning."""

    # Areas and counts
    AREA = _AREA
    PLAIN_AREA = r"^(area|csa|mean area)$"
    BRAIN_AREA = r"^(brain|anatomical|cortical) area$"
    AN_OBJECT = r"^(brain|hemisphere|tissue|organ|nucleus|embryo|arm|pod|div|survival)$"
    DOSE = r"dose"
    INITIALS = rf"^(({_AREA}|{_SIDE}) )?({_SCATTER}|ar|min|max|thick)( ({_AREA}|{_SIDE}))?$"
    DERIVED = rf"{_DERIVED}|{_HULL}"
    STATISTIC = rf"^({_STATISTIC})$"
    SUM = rf"^({_SUM})$"
    MEAN = rf"^({_MEAN})$"
    TOTAL = rf"^({_SUM}|{_MEAN})$"
    SD = r"sd"
    SCATTER = _SCATTER
    EXTREME = r"^(min|max)$"
    MIN = r"^min$"
    MAX = r"^max$"
    SIZE = r"size|pixels?|voxels?|^value$"
    NO_AREA = r"(length|distance|angle|speed|rate|width|height|weight|radius|circumf(erence)?)$"
    COUNTED = r"^(cells|neurons)$|q|n|no|count(s|ed)?|numbers?"
    BARE_COUNT = r"^counts?$"
    N = r"^n$"
    SITES = r"(site|frame|field|dis+ector)s?"
    RESULT = r"volume[ns]?|^ce$"
    VOLUME = r"volume[ns]?"
    UNITS = r"(units?|einheit)$|^units? of"
    ANY_UNITS = r"^(units?|einheit)$"
    # Errors
    ERROR = _ERROR
    VARIANCE = r"var|varian(ce|za?)|σ 2"
    RELATIVE = r"cv|rel(ative)?|%"
    PERCENT = r"%"
    # Positions and distances
    POSITION = (
        r"z|ap|ml|dv|lat|z?pos(ition|icion|icao|izione|itie)?|depth|diepte|\w*tiefe|(schnitt)?lage"
        r"|level|c?oord(inates?)?|\w*koordinate|location|profondeur|profundidade?|profondita"
        r"|elevation|chainage|interaural|rostro ?caudal|cumulative (dist(ance)?|thickness|length)"
    )
    READING = r"reading|stage|from|vom|von|ab|along|offset|altitude|(schnitt)?hoe?he|height"
    BREGMA = r"bregma"
    COORDINATE = r"^position [ras]$"
    X = r"^x$"
    SIDEWAYS = r"[xy]m?|b[xy]|centroid"
    OUTLINE_SIZE = r"perim(eter)?|diameter|feret|radius|major|minor|circumf(erence)?"
    ATLAS = r"atlas"
    CLOCK = r"time|duration"
    OWN_AXIS = rf"(?<=. )(?<!cross )({_SECTION}|position|depth|bregma){_NUMBER}$"
    HOW_MANY = r"(sections|slices|schnitte|coupes)$"
    ALONG = (
        r"(ap(ex|ical)|bas(e|al)|mid(dle)?|rostral|caudal|cranial|proximal|distal|top|bottom|first"
        r"|anterior|posterior|head|tail|tip|1 st|one|^ii|site|block|level|vertebra|landmark|place)$"
    )
    DISTANCE = (
        r"dist|distan(ce|ces|z|cia)|\w*abstand|separation|increment|pitch|step size"
        r"|^(d|δ|delta) ?z$"
    )
    INTERVAL = r"interval$"
    LOOKS_BACK = r"prev(ious)?|preced(ing|ente?)|vorher(igen?)?|anterior"
    EXTENT = r"^(width|height)$"
    SLAB = r"(slab|slice|section|tranche)s?|(scheibe|schicht)\w*|^[tdh]$"
    SLAB_SIZE = r"^(slab|slice|section) (width|depth|height|length)$"
    TISSUE = (
        r"cort(ex|ical)|wall|wand(dicke)?|layer|mean|average|avg|max(imum)?|min(imum)?|mounted"
        r"|skin|trab(ecular)?|tb|rinden?(dicke)?"
    )
    MOUNTED = r"mounted|measured|final|actual|shrunken|processed|gemessene"
    CUT = r"cut|cutting|nominal|microtome|advance|guard|dis+ector"
    TILT = r"^mean angle (ap|rl)$"
    # Labels
    ID = r"^id$"
    IDENTIFIER = r"id$|(no|nr|num|number|nummer|index|idx|code|label|run|trial|batch|object)$"
    A_SPECIMEN = rf"^({_AREA})? ?({_SPECIMEN}) \w+( \w+)? ?({_AREA})?$"
    NUMBERED_SPECIMEN = rf"({_SPECIMEN}){_NUMBER} \d+$"
    A_RATER = rf"^({_AREA})? ?({_RATER}) \w+ ?({_AREA})?$"
    A_SECTION = rf"^({_SECTION}) \d+$"
    A_SECTION_OR_S = rf"^({_SECTION}|s) \d+$"
    SAMPLE = rf"^(samples?|probe|biopsy|core|punch|explant|piece|fragment){_NUMBER}$"
    SPECIMEN = rf"^specimens?{_NUMBER}$"
    INBORN = rf"{_INBORN}|^sex$"
    GENOTYPE = r"^(wt|wild ?type|c?ko|knock ?out|het|hom|tg|mut(ant)?|m|f|(fe)?male)$"
    TRAIT = r"^(age|sex|date|weight)$"
    DATE = r"date|datum|fecha"
    OCCASION = r"^(round|date)$"
    STRATUM = r"^strat(um|a)$"
    COHORT = r"^cohort$"
    DIAGNOSIS = r"^(diagnosis|disease)$"
    SECOND_CHOICE = r"^(name|class|classification|roi)$"
    EXPORTED = r"^(object id|object type|parent)$"
    SIDE = rf"^({_SIDE})$"
    HOLE = r"^(is )?(holes?|subtract(ed)?|loch|trou|cutout)$"
    PIECES = (
        r"(outline|contour|kontur|part|piece|teil|lobe|half|hemi(sphere)?|lat(eral(ity)?)?|lado"
        r"|cote|roi|object|profile|fragment|particle|polygon|blob|island|component|field|tile|eye"
        r"|side)s?"
    )
    REPEATS = (
        r"trac(ing|e no)|re(p|plicate|ad|ading|try|test)|run|trial|pass|attempt|round|take|version"
        r"|measure(ment)?|messung|mesure|durchgang|durchlauf|iteration|occasion|scan|segmentation"
        r"|delineation|user|expert|person|technician|student|judge|\w+ologist|analyst|scientist"
        r"|segmenter|coder|rater|drawer"
    )
    TOTALS_ROW = (
        rf"^(grand |sub ?)?({_STATISTIC}|somme|suma|moyenne|promedio|media|σ|volume|ce|cv"
        r"|std( ?dev)?)( (area|of .*|volume))?$|(?<=. )(total|summe|ergebnis)$"
    )


_WHOLE = {
    pattern: re.compile(rf"(?<!\S)(?:{pattern})(?!\S)")
    for pattern in (*(pattern for _, pattern in _MEANINGS), *(cue.value for cue in Cue))
}
_CELLPROFILER = re.compile(r"^(area shape|metadata) ")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_TRAILING = re.compile(r"(?:^|[\s_,./-]+)(?:in[\s_]+)?((?:sq\.? ?|sq_|square[ _])?[^\s_,./-]+)\s*$")
_JOINED = re.compile(r"(?<=[a-z]{2})([CMU]m2|Pix2)$")
_OTHER_UNIT = re.compile(r" ?[(\[]([mkµμu]?g(/kg|/ml)?|h|hours|days|weeks|months|years)[)\]]$")
_LEADING = re.compile(r"^(\S+) (?=from )")
_PIXELS = re.compile(r"(sq\.? ?|square )?(px|pix|pixels?|voxels?)(\^?[2²])?", re.IGNORECASE)
_OF_A_LENGTH = re.compile(r"(?<![a-z])(pos|depth|dist|thick|gap|level|elev)|^z", re.IGNORECASE)
_PER = re.compile(r"(?<![a-z])per[\W_]*$|(cells?|counts?|density|number|#)\W*/\s*$", re.IGNORECASE)
_SCALED = re.compile(
    r"[(\[][^)\]]*(10|1e)[^)\]]*m[^)\]]*[)\]]|(?<![a-z])[x×*] ?10|10\^", re.IGNORECASE
)
_LIKE_A_UNIT = re.compile(r"[(\[].*[²2m][)\]]")
_FOURTH_POWER = re.compile(r"(?<=[mn])\^?[4⁴]")
_TOTAL_HINT = re.compile(rf"{_STATISTIC}|somme|moyenne|media|promedio|volume|c[ev]|std|ergebnis")
_AT_BREGMA = re.compile(r"(?:bregma|ap) ?([-+−]?\d+[.,]\d+)(?: ?mm)?", re.IGNORECASE)
_MAY_NAME_A_SECTION = re.compile(r"((area|level|slide|plane|image|a|l|x|z) )?\d+( area)?")


@dataclass(frozen=True)
class Header:
    """What one header says."""

    text: str
    label: str
    """The text without its unit."""
    words: str
    meaning: Meaning
    unit: Unit | None
    in_pixels: bool
    overruled: bool = False
    """It holds areas by its unit or its word for area, though another word suggests otherwise."""
    other_unit: Unit | None = None
    """A unit that a row of units gives, and that contradicts `unit`."""

    def has(self, cue: Cue) -> bool:
        return bool(_WHOLE[cue.value].search(self.words))

    def has_unit(self, dimension: int) -> bool:
        return self.unit is not None and self.unit.dimension == dimension

    def mentions(self, other: "Header") -> bool:
        """Tell whether it holds all the other's words, as "Area SD" holds "Area"."""
        return bool(other.words) and f" {other.words} " in f" {self.words} "

    def is_like(self, other: "Header") -> bool:
        """Tell whether the two differ at most in their numbers, as "Rat 1" and "Rat 2" do."""
        return re.sub(r"\d", "", self.words) == re.sub(r"\d", "", other.words)

    def in_unit(self, unit: str) -> "Header":
        """Return what it would say with this unit in brackets after it."""
        return replace(read_header(f"{self.text} ({unit})"), text=self.text)

    @property
    def blank(self) -> bool:
        return not self.words

    @property
    def names_a_specimen(self) -> bool:
        return self.has(Cue.A_SPECIMEN)

    @property
    def names_a_rater(self) -> bool:
        return self.has(Cue.A_RATER)

    @property
    def looks_back(self) -> bool:
        return self.has(Cue.LOOKS_BACK)

    @property
    def scaled(self) -> bool:
        """Whether its unit has a factor, as in "Area (10^6 µm²)"."""
        return bool(_SCALED.search(self.text[:200]))

    @property
    def unit_unknown(self) -> bool:
        """Whether it has something like a unit in brackets, which was not understood."""
        return not (self.unit or self.in_pixels) and bool(_LIKE_A_UNIT.search(self.text[:200]))

    @property
    def error_unit(self) -> Unit | None:
        """The unit of area of a standard deviation in mm², or of a variance in mm⁴."""
        header = read_header(_FOURTH_POWER.sub("2", self.text))
        return header.unit if header.has_unit(2) else None

    @property
    def scatter_of_something_else(self) -> bool:
        """ImageJ's is that of the grey values, and Spinal Cord Toolbox's that between slices."""
        return self.text in ("StdDev", "STD(area)")


def words_of(text: str) -> str:
    """Return lower-case words without accents: "TotalArea_2" gives "total area 2"."""
    plain = unicodedata.normalize("NFKD", text[:200])
    if not plain.isascii():
        plain = "".join(c for c in plain if not unicodedata.combining(c))
    plain = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain)
    return " ".join(re.findall(r"[^\W\d_]+|\d+|%|^#$", plain.lower()))


def says(text: str, cue: Cue) -> bool:
    """Tell whether a cell or a name holds the cue's words."""
    return bool(_WHOLE[cue.value].search(words_of(text)))


def numbers_a_specimen(text: str) -> bool:
    """Tell whether a name ends like "mouse3"."""
    return says(text, Cue.NUMBERED_SPECIMEN)


def specimen_in(text: str) -> str | None:
    """Return the "mouse 3" in a name that ends so."""
    return " ".join(words_of(text).split()[-2:]) if numbers_a_specimen(text) else None


def without_side(text: str) -> str:
    """Return a name's words apart from those for left and right."""
    return " ".join(word for word in words_of(text).split() if not says(word, Cue.SIDE))


def is_total(text: str) -> bool:
    """Tell whether a cell labels a row of sums or statistics."""
    if not _TOTAL_HINT.search(text.lower()) and text.isascii():
        return False  # spares a column of many names the work below
    return says(_BRACKETS.sub("", text[:200]), Cue.TOTALS_ROW)


def unit_in(text: str) -> Unit | None:
    """Return the unit that is all of `text`, brackets aside."""
    return parse_unit(re.sub(r"^in ", "", text.strip(" ()[]{}")[:40]))


def is_pixels(text: str) -> bool:
    return bool(_PIXELS.fullmatch(text.strip(" ()[]")))


def speaks_of_units(cell: str) -> bool:
    """Tell whether a cell belongs in a row of units. A specimen may be called M2, and a side L."""
    is_unit = unit_in(cell) and cell not in ("M", "M2", "M3", "L", "HA", "KM")
    return bool(is_unit) or cell.lower().strip("()[]") in ("unit", "units", "px")


@lru_cache(maxsize=256)
def read_header(text: str) -> Header:
    """Return what a header says. What its unit proves outranks what its words suggest."""
    label, unit, in_pixels = _split_off_unit(text)
    words = _CELLPROFILER.sub("", words_of(_OTHER_UNIT.sub("", label) or label))
    header = Header(text, label, words, _meaning_of(label, words), unit, in_pixels)
    if text.strip().startswith(("±", "+/-", "+-")) or label.strip() in ("σ", "σ2"):
        return replace(header, meaning=Meaning.ERROR)
    gap_area = header.meaning is Meaning.GAP and header.has(Cue.AREA) and not unit
    if header.has_unit(2) or gap_area:
        return _as_area(header)
    if header.meaning is Meaning.AREA and unit and unit.name == "in":
        return replace(header, unit=None)  # beside "Area (out)"
    return replace(header, meaning=_as_its_unit_shows(header))


def _meaning_of(label: str, words: str) -> Meaning:
    if label.strip() and not words:
        return Meaning.UNKNOWN  # signs alone make no blank header
    meanings = (meaning for meaning, pattern in _MEANINGS if _WHOLE[pattern].search(words))
    return next(meanings, Meaning.UNKNOWN)


def _as_its_unit_shows(header: Header) -> Meaning:
    """Return the meaning of a header that may have a unit of length, or be in pixels."""
    meaning, in_pixels = header.meaning, header.in_pixels
    if header.has_unit(1) and meaning in (Meaning.SECTION, Meaning.AXIS):
        return Meaning.POSITION
    if (meaning is Meaning.CELLS and (header.unit or in_pixels)) or (in_pixels and header.blank):
        return Meaning.UNKNOWN
    return Meaning.SECTION if in_pixels and meaning is Meaning.POSITION else meaning


def _as_area(header: Header) -> Header:
    """Return the header as one of areas, unless they are worked out from other areas."""
    meaning = header.meaning
    if any(map(header.has, (Cue.ERROR, Cue.STATISTIC, Cue.DERIVED))) or meaning is Meaning.AREA:
        return header
    plain = meaning in (Meaning.UNKNOWN, Meaning.CELLS, Meaning.SPECIMEN, Meaning.REGION)
    overruled = not (plain or header.has(Cue.AN_OBJECT))
    meaning = Meaning.AREA if header.has(Cue.AREA) else Meaning.UNKNOWN
    return replace(header, meaning=meaning, in_pixels=False, overruled=overruled)


def _split_off_unit(text: str) -> tuple[str, Unit | None, bool]:
    """Return a header's label, its unit, and whether it is in pixels."""
    # UTF-8 that was once opened as Windows-1252 has an Â before µ and ².
    plain = unicodedata.normalize("NFKC", re.sub("Â(?=[µ²])", "", text[:200])).strip()
    if " " not in plain:  # R writes "Area (mm2)" as Area..mm2. and "Area µm^2" as Area.µm.2
        plain = re.sub(r"(?<=m)\.2$", "2", plain.rstrip(".")) or plain
    for found in (
        m for kind in (_BRACKETS, _TRAILING, _JOINED, _LEADING) for m in kind.finditer(plain)
    ):
        in_pixels, unit = is_pixels(found[1]), unit_in(found[1])
        if unit and _PER.search(plain[: found.start(1)]):
            return f"{plain[: found.start()]} per", unit, False  # a density
        if in_pixels or (unit and not _is_a_name(found, unit)):
            return (plain[: found.start()] + plain[found.end() :]).strip() or plain, unit, in_pixels
    return plain, None, False


def _is_a_name(found: re.Match[str], unit: Unit) -> bool:
    """Tell whether what could be a unit is rather a name or a word: M2, L, HA, "Area_in"."""
    written, header = found[1], found.string
    if written.lower() in ("ha", "km", "km2") and not written.islower():
        return not (header.isupper() and says(header, Cue.AREA))
    if found.re is not _TRAILING:
        return False
    if found.start() == 0 and unit.dimension != 2:
        return True
    if written in ("m", "in", "ft", "foot", "feet"):
        return not _OF_A_LENGTH.search(header)
    imperial = unit.name.startswith(("in", "ft"))
    return written.isupper() if imperial else unit.name.rstrip("23") in ("m", "l", "cc", "dm")


@lru_cache(maxsize=256)
def section_in_title(title: str) -> float | None:
    """Return the number in a header such as 3, "0.5 mm", "S3", "Area 3" or "Section 3 (mm2)"."""
    if (number := either_mark([split_unit(title)[0]])[0]) is not None:
        return number
    label = read_header(title).label
    if found := _AT_BREGMA.fullmatch(label):
        return either_mark([found[1]])[0]
    numbered = names_a_section(title) or _MAY_NAME_A_SECTION.fullmatch(words_of(label))
    digits = re.findall(r"\d+", label)
    return float(digits[-1]) if numbered and digits else None


@lru_cache(maxsize=256)
def names_a_section(title: str, cue: Cue = Cue.A_SECTION_OR_S) -> bool:
    """Tell whether a header names one section, as "Area of S3" and "Bregma -1.2" do."""
    words = re.sub(r"\barea( of| on| in)?\b", "", read_header(title).words)
    return says(words, cue) or is_at_bregma(title)


def is_at_bregma(title: str) -> bool:
    return bool(_AT_BREGMA.fullmatch(title))
