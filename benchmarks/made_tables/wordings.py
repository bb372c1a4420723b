"""Headers and names as labs write them. The first of each list is the usual one."""


def _language(**roles):
    return {role: words.split("|") for role, words in roles.items()}


LANGUAGES = {
    "English": _language(
        area="Area|area|AREA|Total Area|CSA|Cross-sectional area|Lesion area|Infarct Area|ROI area"
        "|Section area|Slice Area|Tumour size|Surface|Profile area|A|Size|Traced area|LumenArea"
        "|Mean area|Area sum|Measurement|Value|Lesion|Cortex|Cartilage|Lumen|Plaque|SE|CV|Min",
        section="Section|Slice|section|Section #|Section no.|Slice number|SectionID|slice_index|Sec"
        "|Level|Plane|z|No.|#|Serial section|Slide|Sect. No|Slice Nr|Frame|Index|Cut|Image no",
        position="Position|Depth|Z|z|Distance|Bregma|AP|Distance from bregma|Location|Z position"
        "|Slice position|pos|Offset|Level|Height|x|Section depth|Rostrocaudal level|Elevation",
        specimen="Animal|Mouse|Specimen|Subject|Sample|Animal ID|Mouse #|Rat|ID|Case|Patient|Brain"
        "|animal_id|SubjectID|Bird|Fish|Embryo|Code|Donor|Eye|Kidney|Sample name|Tag",
        region="Region|Structure|ROI|Name|Class|Brain region|Segment|Nucleus|Tissue|Layer|Label"
        "|Area name|Subfield|Compartment|Zone|Object",
        condition="Group|Genotype|Treatment|Condition|Diet|Cohort|Strain|Exp. group",
        total="Total|Sum|TOTAL|Mean|Average|Grand Total|Total area|Sum:",
        lost="lost||NA|n/a|missing|torn|NaN|-|n.d.|#N/A|#REF!|damaged|?|x",
    ),
    "German": _language(
        area="Fläche|Flaeche|Schnittfläche|Querschnittsfläche|Läsionsfläche|Flächeninhalt",
        section="Schnitt|Schnitt Nr.|Schnittnummer|Nr.|Ebene",
        position="Position|Tiefe|Lage|Abstand von Bregma|Höhe",
        specimen="Tier|Maus|Probe|Tier-Nr.|Ratte|Präparat",
        region="Region|Struktur|Gebiet|Bereich",
        condition="Gruppe|Genotyp|Behandlung",
        total="Summe|Gesamt|Mittelwert",
        lost="fehlt|verloren|k.A.|",
    ),
    "French": _language(
        area="Aire|Surface|Superficie|Aire de la lésion|Surface totale",
        section="Coupe|N° de coupe|Numéro de coupe|Tranche",
        position="Position|Profondeur|Distance|Niveau",
        specimen="Animal|Souris|Échantillon|Sujet",
        region="Région|Structure|Zone",
        condition="Groupe|Traitement|Génotype",
        total="Total|Somme|Moyenne",
        lost="perdue|manquante|",
    ),
    "Spanish": _language(
        area="Área|Superficie|Área total|Area de lesión",
        section="Corte|Sección|Nº de corte",
        position="Posición|Profundidad|Distancia",
        specimen="Animal|Ratón|Rata|Muestra|Sujeto",
        region="Región|Estructura",
        condition="Grupo|Tratamiento|Genotipo",
        total="Total|Suma|Promedio",
        lost="perdido|falta|",
    ),
    "another": _language(
        area="Area|Oppervlakte|Areal|Powierzchnia|Площадь|面积|面積|Alan",
        section="Sezione|Coupe|Snit|Skrawek|Срез|切片|Fatia|Kesit",
        position="Posizione|Diepte|Głębokość|Глубина|位置|Posição",
        specimen="Animale|Dier|Zwierzę|Животное|动物|Amostra",
        region="Regione|Gebied|Область|区域",
        condition="Gruppo|Groep|Группа|组别",
        total="Totale|Totaal",
        lost="|NA",
    ),
}
UNIT_FORMS = ["{} [{}]", "{}_{}", "{} {}", "{}({})", "{} in {}", "{}, {}", "{} / {}", "{}"]
SPECIMENS = [
    *("Rat {}", "mouse{}", "10{}", "{}", "WT{}", "A-{}", "B6_{:03}", "14FC{}", "S{}", "P{}"),
    *("2031-0{}", "Tier {}", "Case {}", "{}a", "#{}", "Müller {}", "T{}", "鼠{}"),
]
REGIONS = ["Cortex", "Striatum", "Hippocampus", "CA1", "CA3", "DG", "Thalamus", "Lesion", "Lumen"]
ODD_REGIONS = [
    *("SE", "CE", "CV", "AR", "Min", "Max", "SD", "Gap", "Gap area", "Cartilage", "Collagen", "AP"),
    *("Area X", "Area 17", "Layer 4", "M1", "S1", "V2", "Brain", "Whole section", "Total brain"),
    *("Left", "Nuclei", "Grey matter", "Z line", "Median eminence", "Deep layer", "Scar", "N"),
    *("Major", "Core", "Ventricle", "Mean", "Bone", "PAG", "Tumor", "White matter", "IC", "Sum"),
]
# Columns beside the areas that change no volume, from a section's area, index and specimen.
DECOYS = {
    "Mean": lambda a, k, m: 90.5 + (7 * k + m) % 11,
    "StdDev": lambda a, k, m: 20.25 + (5 * k + m) % 7,
    "Min": lambda a, k, m: (3 * k + m) % 5,
    "%Area": lambda a, k, m: 10.5 + k * (9 - k) % 23,
    "Area fraction": lambda a, k, m: (1 + k * k % 7) / 10,
    "IntDen": lambda a, k, m: round(97 * a, 2),
    "Perimeter ({})": lambda a, k, m: round(4 * a**0.5, 3),
    "Width ({})": lambda a, k, m: round(0.8 * a**0.5, 3),
    "Cartilage ({})": lambda a, k, m: round(0.3 + 0.07 * k + k % 2 / 50, 3),
    "Wall ({})": lambda a, k, m: round(0.2 + (3 * k + m) % 7 / 9, 3),
    "Cortical thickness ({})": lambda a, k, m: round(0.2 + (3 * k + m) % 7 / 9, 3),
    "Centroid X µm": lambda a, k, m: 1000 + 37 * k + k * k % 5,
    "Volume ({}3)": lambda a, k, m: round(0.24 * a, 4),
    "Circ.": lambda a, k, m: (5 + k % 4) / 10,
    "Cell count": lambda a, k, m: 20 + k * (13 - k) + m,
    "Count": lambda a, k, m: 1 + k % 3,
    "Threshold": lambda a, k, m: 120,
    "Magnification": lambda a, k, m: "10x",
    "pullback_speed": lambda a, k, m: 0.5,
    "Quality": lambda a, k, m: 1 + (2 * k + m) % 3,
    "Atlas plate": lambda a, k, m: 40 + 2 * k + k % 2,
    "Slide": lambda a, k, m: 1 + k // 4,
    "Date": lambda a, k, m: f"2030-01-{10 + m + k // 5}",
    "Weight (g)": lambda a, k, m: 20.5 + m,
    "Age (weeks)": lambda a, k, m: 8 + m % 2,
    "Sex": lambda a, k, m: "MF"[m % 2],
    "Cage": lambda a, k, m: 11 + m // 2,
    "Stain": lambda a, k, m: "Nissl",
    "Operator": lambda a, k, m: ("AB", "CD")[m % 2],
    "Record": lambda a, k, m: 70_001 + 20 * m + k,
    "Notes": lambda a, k, m: "small fold" * (k == 2),
    "Checked": lambda a, k, m: "yes" if k % 4 else "no",
}
IMAGES = [
    *("{}_s{:02}.tif", "{}_sec{}.czi", "{} slice {}.jpg", "{}_{:03}.ome.tiff", "{}-{}.png"),
    *("2030-01-05_{}_s{}.tif", "{}_10x_section{}.nd2", "{}_s{:03}_DAPI.tif", "{}_40um_z{}.tif"),
]
FILES = [
    *("{}.csv", "Results_{}.csv", "{}/Results.csv", "data/2030/{}.txt", "{}_areas.tsv"),
    *("{}_40uM.csv", "WT/{}.csv", "C:\\study\\{}.csv", "2030-01-05 {}.csv"),
]
