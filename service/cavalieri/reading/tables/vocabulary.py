"""What a column's header says: its role and its unit."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, auto

from cavalieri.common.units import Unit, parse_unit


class Meaning(Enum):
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
    """Tells apart images of one specimen, as a channel does."""
    REGION = auto()
    SIDE = auto()
    FEATURE = auto()
    """A measurement that is no area, such as an intensity or a perimeter."""
    REDUNDANT = auto()
    """Positions that only repeat what the section numbers and the options say."""
    UNITS = auto()
    """Those of the column on its left."""
    OTHER = auto()
    """Known, and none of the above."""
    UNKNOWN = auto()


AXES = (Meaning.SECTION, Meaning.POSITION, Meaning.AXIS)
MEASURES = (Meaning.AREA, Meaning.COUNT, Meaning.CELLS)
WITHIN_A_SPECIMEN = (Meaning.CONDITION, Meaning.TIME, Meaning.RATER, Meaning.SERIES)
_AREA = r"areas?|csa|\w*flae?chen?(inhalt)?|aires?|superficie|oppervlakte?|areal"
_SPECIMEN = (
    r"specimens?|animals?|subjects?|samples?|cases?|patients?|participants?|mouse|mice|rats?"
    r"|donor|brain|individual|tiere?|maus|ratte|probe|souris|pig|fish|embryo|pup|rata|raton"
)
_NUMBER = r"( ?(id|name|no|nr|num|number|nummer|index|idx|code|label))*"
_SECTION = r"sections?|slices?|schnitte?|sect?|coupes?|corte|seccion|slab|cut"
_STATISTIC = r"totals?|sum|summe|gesamt|mean|average|avg|mittelwert|median|min|max|sd|sem|stddev"
_TO_A_NEIGHBOUR = (
    r"(.* )?(next|previous|prev|between|gaps?|interval|spacing|nachsten|suivante)( .*)?"
)
_RATER = (
    r"rater|observer|reader|tracer|annotator|operator|examiner|investigator|grader|scorer"
    r"|untersucher|bewerter|auswerter|beobachter|lecteur|observateur|evaluateur|operateur"
    r"|observador|evaluador|repeat|repetition|wiederholung|(traced|measured|drawn|outlined) by"
)
_INBORN = r"genot[yi]p[eo]?|strain"
_THICKNESS = r"thickness|thick|thk|\w*dicke|epaisseur|espesor|grosor|spessore|espessura|\w*dikte"
_ERROR = (
    r"sd|s d|se|sem|std|stdev|stddev|st dev|deviation|sigma|err|errors?|uncertainty|var|variance|cv"
    r"|\w*fehler|\w*abweichung|varianz|varianza|ecart type|erreur|incertitude|desviacion|errore"
)
# The first pattern that matches the whole name decides. Names are lower-case words.
_RULES = [
    (role, re.compile(pattern))
    for role, pattern in [
        (Meaning.REGION, r"(brain|anatomical|cortical) (area|region)|area (name|id|label|code)"),
        (Meaning.ERROR, rf"(.* )?({_ERROR})( .*)?|(.* )?(noise|precision)"),
        (Meaning.OTHER, r"cumulative .*"),
        (Meaning.THICKNESS, rf"(.* )?({_THICKNESS})( .*)?"),
        (
            Meaning.FEATURE,
            r"(.* )?(density|convex|bbox|bounding|filled|equivalent|moment|centroid|perimeter"
            r"|diameter|feret|intensity|eccentricity|circularity|orientation|brightness"
            r"|gr[ae]y (value|level)|temperature)( .*)?",
        ),
        (
            Meaning.OTHER,
            r"(.* )?(%|percent(age)?|pct|fraction|ratio|per|volume|units?|cumulative)( .*)?"
            r"|(average|avg|mean|pixel|voxel|grid|step) size",
        ),
        (Meaning.GAP, _TO_A_NEIGHBOUR),
        (Meaning.AREA, rf"(.* )?({_AREA})( .*)?|ca|(total )?surface"),
        (
            Meaning.CELLS,
            r"(?!.*\b(layer|id|type|class|points?|hits?|size)\b)(.* )?(cells|neuron(s|en|es|as|i)"
            r"|(cell|neuron) (counts?|numbers?|no|n)"
            r"|nuclei|\w*zellen|zell(an)?zahl|\w*kerne|cellules?|celulas|\w+c[yi]tes|\w*glia"
            r"|somata|profiles counted)( .*)?|(σ|sum)? ?q( minus)?",
        ),
        (
            Meaning.COUNT,
            r"((grid|test|total|sum|num|number|no|n)( of)? )?(points?|hits?|counts?|punkte|puntos"
            r"|σ? ?p)( \D+)?",
        ),
        (
            Meaning.POSITION,
            rf"(({_SECTION}|z|ap|axial) )?(position|pos|depth|distance|location|tiefe|offset)"
            r"( (from|to|along) .*| [zras])?|(.* )?bregma( .*)?|ap( (level|coordinate))?"
            r"|z coord(inate)?",
        ),
        (Meaning.SECTION, rf"((serial|z) )?({_SECTION}){_NUMBER}( i s)?|(z|plane) (index|idx)"),
        (Meaning.SLIDE, rf"(slides?|objekttra?e?ger){_NUMBER}"),
        (Meaning.AXIS, r"z|level|plane"),
        (Meaning.INDEX, r"|#|no|nr|n|index|idx|number|row|unnamed 0|order"),
        (Meaning.IMAGE, r"(image|file|img|bild|datei) ?(name|path|title|id)?|label|title|path"),
        (Meaning.SPECIMEN, rf"({_SPECIMEN}){_NUMBER}"),
        (
            Meaning.CONDITION,
            rf"((study|treatment|experimental|exp) )?(group|treatment|condition|cohort|diet|drug"
            rf"|dose|arm|surgery|intervention|gruppe|behandlung|groupe|traitement|grupo"
            rf"|tratamiento|{_INBORN}){_NUMBER}",
        ),
        (Meaning.TIME, r"time ?(point)?|day|visit|session"),
        (Meaning.RATER, rf"({_RATER}){_NUMBER}"),
        (Meaning.SERIES, r"channel|ch|frame|stain"),
        (
            Meaning.REGION,
            rf"(regions?|structure|struktur|organ|tissue|segment|nucleus|compartment){_NUMBER}"
            r"|name|class(ification)?|roi( name)?|acronym|contour",
        ),
        (Meaning.SIDE, r"side|hemisphere|seite"),
        (
            Meaning.FEATURE,
            r"((cent(er|re)|location|pos(ition)?) )*[xy]|xm|ym|bx|by|width|height|length"
            r"|perim|major|minor|angle|circ|mode|intden|rawintden|solidity|round|ar|radi(us)?",
        ),
        (
            Meaning.OTHER,
            rf"{_STATISTIC}|weight|age|sex|date|timestamp|notes?|comments?|remarks?|bemerkung"
            r"|parent( id)?|object (id|type)|ce",
        ),
    ]
]
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_TRAILING = re.compile(r"(?:^|[\s_,./-]+)(?:in[\s_]+)?((?:sq\.? ?|sq_|square[ _])?[^\s_,./-]+)\s*$")
_PIXELS = re.compile(r"(sq\.? ?|square )?(px|pixels?|voxels?)(\^?2)?", re.IGNORECASE)
_NAMES_A_SPECIMEN = re.compile(rf"({_AREA})? ?({_SPECIMEN}) \w+( \w+)? ?({_AREA})?")
_NAMES_A_RATER = re.compile(rf"({_AREA})? ?({_RATER}) \w+ ?({_AREA})?")
_NAMES_A_SECTION = re.compile(rf"(?:({_SECTION})|s) \d+")
_ENDS_IN_AN_AXIS = re.compile(rf".*(?<!cross) ({_SECTION}|position|depth|bregma){_NUMBER}")
_IN_INCHES = re.compile("pos|depth|dist|thick|gap|^z", re.IGNORECASE)
_LEADING = re.compile(r"^(\S+) (?=from )")
_SCALED = re.compile(
    r"[(\[][^)\]]*(10|1e)[^)\]]*m[^)\]]*[)\]]|(?<![a-z])[x×*] ?10|10\^", re.IGNORECASE
)
_TOTAL_WORDS = rf"{_STATISTIC}|somme|suma|moyenne|promedio|media|σ|volume|ce|cv|std( ?dev)?"
_TOTAL_HINT = re.compile(f"{_TOTAL_WORDS}|ergebnis")
_TOTAL = re.compile(
    rf"(grand |sub ?)?({_TOTAL_WORDS})"
    r"( (area|of .*|volume))?|.* (total|summe|ergebnis)"
)


@dataclass(frozen=True)
class Header:
    text: str
    """As in the file."""
    label: str
    """Without its unit."""
    words: str
    meaning: Meaning
    unit: Unit | None
    in_pixels: bool
    by_cells: bool = False
    """The role was told from the column's cells."""
    other_unit: Unit | None = None
    """One that a row of units gives, and that contradicts `unit`."""

    def has_unit(self, dimension: int) -> bool:
        return self.unit is not None and self.unit.dimension == dimension

    @property
    def names_a_specimen(self) -> bool:
        """Such as "Rat 3 area"."""
        return bool(_NAMES_A_SPECIMEN.fullmatch(self.words))

    @property
    def names_a_rater(self) -> bool:
        """Such as "Area rater B"."""
        return bool(_NAMES_A_RATER.fullmatch(self.words))

    @property
    def is_inborn(self) -> bool:
        """Such as "Genotype"."""
        return bool(re.search(_INBORN, self.words))

    @property
    def is_a_trait(self) -> bool:
        """Such as "Age", which differs between specimens and names none."""
        return self.words in ("age", "sex", "date", "weight")

    @property
    def says_counted(self) -> bool:
        """Such as "Cell count", which cannot name a tissue."""
        return bool(
            re.fullmatch(r"cells|neurons|.*\b(q|n|no|count(s|ed)?|numbers?)\b.*", self.words)
        )

    @property
    def is_a_sum(self) -> bool:
        return self.words in ("total", "sum", "summe", "gesamt")

    @property
    def looks_back(self) -> bool:
        """Such as "Distance from previous"."""
        return bool(re.search(r"\b(prev(ious)?|preced\w+|vorher\w*|anterior)\b", self.words))

    @property
    def ends_in_an_axis(self) -> bool:
        """Such as "Rat 3 section"."""
        return bool(_ENDS_IN_AN_AXIS.fullmatch(self.words)) and not self.has_unit(2)

    @property
    def scaled(self) -> bool:
        """Such as "Area (10^6 µm²)"."""
        return bool(_SCALED.search(self.text[:200]))


def names_a_section(text: str, *, in_full: bool) -> bool:
    """Such as "Section 3"; unless `in_full`, also "S3", which may as well be a specimen."""
    found = _NAMES_A_SECTION.fullmatch(words_of(text))
    return bool(found and (found[1] or not in_full))


def numbers_a_specimen(text: str) -> bool:
    """Such as "mouse3"."""
    return bool(re.fullmatch(rf"(.* )?({_SPECIMEN}){_NUMBER} \d+", words_of(text)))


def words_of(text: str) -> str:
    """Lower-case words without accents: "TotalArea_2" gives "total area 2"."""
    plain = unicodedata.normalize("NFKD", text[:200])
    if not plain.isascii():
        plain = "".join(c for c in plain if not unicodedata.combining(c))
    plain = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain)
    return " ".join(re.findall(r"[^\W\d_]+|\d+|%|^#$", plain.lower()))


def unit_in(text: str) -> Unit | None:
    """The unit that is all of `text`, brackets aside."""
    return parse_unit(re.sub(r"^in ", "", text.strip(" ()[]{}")[:40]))


def read_header(text: str) -> Header:
    # UTF-8 that was once opened as Windows-1252 has an Â before µ and ².
    plain = unicodedata.normalize("NFKC", re.sub("Â(?=[µ²])", "", text[:200])).strip()
    if " " not in plain:  # R writes "Area (mm2)" as Area..mm2. and "Area µm^2" as Area.µm.2
        plain = re.sub(r"(?<=m)\.2$", "2", plain.rstrip(".")) or plain
    label, unit, in_pixels = plain, None, False
    for found in (m for kind in (_BRACKETS, _TRAILING, _LEADING) for m in kind.finditer(plain)):
        in_pixels = bool(_PIXELS.fullmatch(found[1].strip()))
        unit = unit_in(found[1])
        # A specimen may be called M2, and a side L.
        bare = found.re is _TRAILING and unit and unit.name.rstrip("23") in ("m", "l", "cc", "dm")
        # "Area_in" and a specimen "IN2" have no inches.
        if unit and unit.name.startswith(("in", "ft")) and found.re is _TRAILING:
            plain_word = found[1] in ("in", "ft", "foot", "feet") and not _IN_INCHES.search(plain)
            bare = found[1].isupper() or plain_word
        if bare or (unit and found.start() == 0 and found.re is _TRAILING and unit.dimension != 2):
            unit = None
        if unit or in_pixels:
            label = (plain[: found.start()] + plain[found.end() :]).strip() or plain
            break
    words = words_of(label)
    if not words and label.strip():
        role = Meaning.UNKNOWN
    else:
        role = next((role for role, rule in _RULES if rule.fullmatch(words)), Meaning.UNKNOWN)
    if unit and unit.dimension == 1 and role in (Meaning.SECTION, Meaning.AXIS):
        role = Meaning.POSITION
    elif (role is Meaning.CELLS and (unit or in_pixels)) or (role is Meaning.INDEX and in_pixels):
        role = Meaning.UNKNOWN
    elif role is Meaning.AREA and unit and unit.name == "in":
        unit = None  # beside "Area (out)"
    elif text.strip().startswith(("±", "+/-", "+-")) or label.strip() in ("σ", "σ2"):
        role = Meaning.ERROR
    elif in_pixels and role is Meaning.POSITION:
        role = Meaning.SECTION
    return Header(text, label, words, role, unit, in_pixels)


def is_total(text: str) -> bool:
    """Whether a cell labels a row of sums or statistics."""
    if not _TOTAL_HINT.search(text.lower()) and text.isascii():
        return False  # spares a column of many names the work below
    return bool(_TOTAL.fullmatch(words_of(_BRACKETS.sub("", text[:200]))))
