"""Level types, and ecCodes' words for them."""

import re
from collections.abc import Iterator

from . import definitions, tsv

# A family is one space of code numbers. `Shared` holds WMO's, NCEP's and DB-All.e's codes.
FAMILIES = ["Shared", "Ecmwf", "Dwd", "EcmwfGrib1", "DwdGrib1", "JmaGrib1", "Wxp"]

UNIT = re.compile(r" \((-|m|K|Pa|%|dBZ|ft|degree|[^()]* [ms]-\d|Numeric|[^()]*sigma.? value)\)$")

# Types that ecCodes lacks, or whose title there is no name: family, code, table, name, unit.
ADDED = [
    ("Shared", 216, "NCEP", "Effective layer top level", "m"),
    ("Shared", 217, "NCEP", "Effective layer bottom level", "m"),
    ("Shared", 218, "NCEP", "Effective layer", "m"),
    ("Shared", 235, "NCEP", "Ocean isotherm level", "K"),
    ("Shared", 236, "NCEP", "Layer between two depths below ocean surface", "m"),
    ("Shared", 237, "NCEP", "Bottom of ocean mixed layer", "m"),
    ("Shared", 238, "NCEP", "Bottom of ocean isothermal layer", "m"),
    ("Shared", 256, "DB-All.e", "Clouds", ""),
    ("Shared", 257, "DB-All.e", "Station information", ""),
    ("Shared", 258, "DB-All.e", "Cloud data group (1 low, 2 middle, 3 high, 0 others)", ""),
    ("Shared", 259, "DB-All.e", "Individual cloud group", ""),
    ("Shared", 260, "DB-All.e", "Cloud drift group", ""),
    ("Shared", 261, "DB-All.e", "Cloud elevation group, or swell wave group", ""),
    ("Shared", 262, "DB-All.e", "Direction and elevation of clouds", ""),
    ("Shared", 263, "DB-All.e", "Cloud group with its base below the station", ""),
    ("Shared", 264, "DB-All.e", "Waves", ""),
    ("Shared", 265, "DB-All.e", "Non-physical data level", ""),
    ("Dwd", 192, "DWD", "Start level of the mixed-layer parcel", ""),
    ("Dwd", 193, "DWD", "Start level of the most unstable parcel", ""),
    ("Dwd", 198, "DWD", "Radar antenna elevation angle", "degree"),
    ("Dwd", 199, "DWD", "Composite of radar elevations", ""),
    ("DwdGrib1", 222, "DWD", "Synthetic satellite channel", ""),
    ("Wxp", 0, "WXP", "Sounding", ""),
    ("Wxp", 1, "WXP", "Surface with a layer for lifting parcels", "Pa"),
]

# How the `level` column words a type, where its name would not do. `{}` stands for a value that
# the type needs, and `{?}` for one that it may have. A type with neither has no value.
WORDS = {
    "Shared": {
        1: "surface",
        2: "cloud base",
        3: "cloud top",
        4: "0 C isotherm",
        5: "lifted condensation level",
        6: "maximum wind",
        8: "top of atmosphere {?}",
        11: "cumulonimbus base {?} m",
        12: "cumulonimbus top {?} m",
        13: "base of {} % integrated cloud cover",
        16: "level of neutral buoyancy",
        17: "most unstable parcel",
        18: "mixed-layer parcel {?} hPa",
        19: "base of {} % cloud cover",
        20: "{} K isotherm",
        21: "lowest level over {} kg m-3",
        22: "highest level over {} kg m-3",
        23: "lowest level over {} Bq m-3",
        24: "highest level over {} Bq m-3",
        25: "{} dBZ echo top",
        26: "convective cloud layer base {?} m",
        27: "convective cloud layer top {?} m",
        30: "{} m from the Sun's centre",
        100: "{} hPa",
        102: "{} m above mean sea level",
        103: "{} m above ground",
        104: "{} sigma",
        105: "{} hybrid",
        106: "{} m below ground",
        107: "{} K isentropic",
        108: "{} hPa above ground",
        109: "{} PVU",
        111: "eta {}",
        113: "{} logarithmic hybrid",
        114: "snow level {?}",
        115: "{} sigma height",
        117: "mixed layer depth {?} m",
        118: "{} hybrid height",
        119: "{} hybrid pressure",
        150: "{} generalized height",
        151: "soil level {}",
        152: "sea-ice level {}",
        160: "{} m below sea level",
        161: "{} m below water surface",
        168: "ocean model level {}",
        169: "ocean sigma-theta difference {} kg m-3",
        170: "ocean temperature difference {} K",
        171: "ocean diffusivity difference {} m2 s-1",
        172: "ocean density difference {}",
        173: "top of snow on ice",
        174: "top of ice on water",
        175: "top of ice under snow",
        176: "bottom of ice on water",
        179: "top of glacier ice",
        180: "deep glacier ice",
        181: "land tile",
        182: "water tile",
        183: "ice tile",
        184: "glacier tile",
        185: "roof level {?}",
        186: "wall level {?}",
        187: "road level {?}",
        191: "abstract level {?}",
        200: "atmosphere as one layer",
        216: "effective layer top {?} m",
        217: "effective layer bottom {?} m",
        218: "effective layer {?} m",
        221: "layer between hybrid levels {?}",
        235: "{} K ocean isotherm",
        236: "ocean layer {?} m",
        237: "bottom of ocean mixed layer {?} m",
        238: "bottom of ocean isothermal layer {?} m",
        239: "ocean above the 26 C isotherm",
        241: "sequence {?}",
        253: "bottom of supercooled water",
        254: "top of supercooled water",
        258: "cloud data group {}",
        259: "cloud group {}",
        260: "cloud drift group {}",
        261: "elevation or swell group {}",
        263: "cloud group {} below station",
        265: "non-physical level {?}",
    },
    "Ecmwf": {193: "flight level {} ft", 254: "ECMWF abstract level {?}"},
    "Dwd": {
        192: "DWD mixed-layer parcel",
        193: "DWD most unstable parcel",
        194: "DWD level of free convection",
        198: "radar elevation {?} degrees",
        199: "radar composite {?}",
        201: "horizontal plane",
        202: "plane facing east",
        203: "plane facing north",
        204: "plane facing south",
        205: "plane facing west",
        206: "plane facing the sun",
        207: "unshaded plane facing the sun",
        208: "shaded horizontal plane",
        209: "shaded plane along the terrain",
    },
    "EcmwfGrib1": {203: "abstract multiple level {?}", 212: "ECMWF ocean mixed layer"},
    "DwdGrib1": {222: "synthetic satellite channel {?}"},
    "JmaGrib1": {212: "bottom of land surface model", 213: "land model layer {}"},
    "Wxp": {1: "surface with {} hPa parcel layer"},
}

Type = tuple[str, int, str, str, str]


def published_types() -> Iterator[Type]:
    """The types in ecCodes' code tables. A local table repeats WMO's, which is left out."""
    latest = max(int(match[1]) for match in definitions.matching(r"grib2/tables/(\d+)/4\.5\.table"))
    local = range(192, 255)
    for family, table, path, codes in [
        ("Shared", "WMO", f"grib2/tables/{latest}/4.5.table", range(1, 192)),
        ("Shared", "NCEP", "grib2/tables/local/kwbc/1/4.5.table", local),
        ("Ecmwf", "ECMWF", "grib2/tables/local/ecmf/1/4.5.table", local),
        ("Dwd", "DWD", "grib2/tables/local/edzw/1/4.5.table", local),
        ("EcmwfGrib1", "ECMWF", "grib1/local/ecmf/3.table", local[10:]),
        ("JmaGrib1", "JMA", "grib1/local/rjtd/3.table", local[10:]),
    ]:
        for code, (_, title) in definitions.code_table(path).items():
            # GRIB1 210 is one more way to store a pressure, not a type of the model.
            is_pressure = path.startswith("grib1") and code == 210
            if code in codes and not is_pressure and not title.startswith("Reserved"):
                match = UNIT.search(title)
                unit = match[1] if match and not re.match(r"-|Numeric|.*sigma", match[1]) else ""
                name = UNIT.sub("", title).removesuffix(" (ECMWF extension)")
                yield family, code, table, name, unit


def type_rows() -> Iterator[tuple[object, ...]]:
    """Each type with its words, in the order that the look-up needs."""
    types = {(FAMILIES.index(row[0]), row[1]): row for row in [*published_types(), *ADDED]}
    for _, (family, code, table, name, unit) in sorted(types.items()):
        plain = re.sub(r"\b[A-Z][a-z]", lambda start: start[0].lower(), name.split(" (")[0])
        plain += f" {{?}} {unit}" if unit else ""
        yield family, code, table, name, unit, WORDS[family].get(code, plain)


CONCEPT_KEYS = {
    "indicatorOfTypeOfLevel": "type1",
    "level": "value1",
    "typeOfFirstFixedSurface": "type1",
    "scaleFactorOfFirstFixedSurface": "scale1",
    "scaledValueOfFirstFixedSurface": "value1",
    "typeOfSecondFixedSurface": "type2",
    "scaleFactorOfSecondFixedSurface": "scale2",
    "scaledValueOfSecondFixedSurface": "value2",
    "pressureUnits": "pressure_units",
    "NV": "coordinates",
    "genVertHeightCoords": "general_height",
}
CONCEPT_COLUMNS = list(dict.fromkeys(CONCEPT_KEYS.values()))


def concept_rows() -> Iterator[tuple[object, ...]]:
    """Each typeOfLevel rule, by edition and first type, and otherwise in ecCodes' order."""
    centres = {
        name: code for code, (name, _) in definitions.code_table("common/c-11.table").items()
    }
    rules = []
    pattern = r"grib([12])/(?:localConcepts/(\w+)/)?typeOfLevel(?:Concept)?\.def"
    for match in sorted(definitions.matching(pattern), key=lambda match: match[2] or ""):
        if match[2] and match[2] not in centres:
            continue  # The rules of a data set, such as era6, which no centre number selects.
        text = re.sub(r"#.*", "", definitions.read(match[0]))
        for word, body in re.findall(r"'(\w+)'\s*=\s*\{(.*?)\}", text, re.DOTALL):
            if word != "unknown":
                pairs = re.findall(r"(\w+)\s*=\s*['\"]?(\w+)", body)
                tests = {CONCEPT_KEYS[key]: value for key, value in pairs}
                cells = [tests.get(column, "") for column in CONCEPT_COLUMNS]
                rules.append((match[1], centres.get(match[2], ""), word, *cells))
    yield from sorted(rules, key=lambda rule: (rule[0], int(rule[3])))


def generate() -> None:
    """Write level-types.tsv and level-concepts.tsv."""
    tsv.write(
        "level-types",
        "Level types, by family and code. In `words`, {} is a needed value, {?} an optional one.",
        f"{definitions.SOURCE}, with NCEP's newest types, DB-All.e's and WXP's added",
        "family code table name unit words",
        type_rows(),
    )
    tsv.write(
        "level-concepts",
        "The rules of ecCodes' typeOfLevel. An empty cell tests nothing.",
        definitions.SOURCE,
        " ".join(["edition", "centre", "word", *CONCEPT_COLUMNS]),
        concept_rows(),
    )
