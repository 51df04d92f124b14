"""ecCodes' concepts: names that depend on a field's centre, level and statistic."""

import itertools
import re
from collections.abc import Iterator

from . import definitions, parameters, tsv
from .conditions import code as code_of

Conditions = tuple[tuple[str, str], ...]
Row = tuple[int | str, ...]

GRIB1_CODE = ("table2Version", "indicatorOfParameter")
GRIB2_CODE = ("discipline", "parameterCategory", "parameterNumber")
# ecCodes keeps its GRIB2 names in editions, and picks one by the message's table version.
ERAS = {"0": ".lte33", "1": "", "2": ".chemsplit", "L": ".legacy"}
ALIASES = {"gribTablesVersionNo": "table2Version"}
MARS_LABELS = {name: f"mars{name.title()}" for name in ("class", "stream", "type")}
# Keys that are concepts themselves, or that match anything.
UNASKED = {"stattype", "dummy"}


def read_concept(path: str) -> dict[Conditions, str]:
    """A concept's values by their conditions, in file order; of two alike the later stands."""
    found: dict[Conditions, str] = {}
    if path not in definitions.paths():
        return found
    text = re.sub(r"(?m)^\s*#.*$", "", definitions.read(path))
    for _, quoted, bare, body in re.findall(r"""(?:(['"])(.*?)\1|(\S+))\s*=\s*\{([^}]*)\}""", text):
        pairs = re.findall(r"(\w+)\s*=\s*([^;]+);", re.sub(r"#.*", "", body))
        tidy = [(ALIASES.get(key, key), re.sub(r'[\s"]|\(\)', "", value)) for key, value in pairs]
        conditions = tuple(sorted(tidy))
        # No message has this misspelt key, so ecCodes never matches a row that asks for it.
        if "atmosphericChemicalConsituentType" not in dict(conditions):
            found.pop(conditions, None)
            found[conditions] = quoted or bare
    return found


def folders(edition: int) -> Iterator[tuple[str, str]]:
    """Each set of names, with its folder: the master set, then those of centres and datasets."""
    yield "wmo", f"grib{edition}"
    found = definitions.matching(rf"(grib{edition}/localConcepts/(\w+))/paramId[.\w]*\.def")
    yield from sorted({(match[2], match[1]) for match in found})


def split(conditions: Conditions, code_keys: tuple[str, ...]) -> tuple[tuple[int, ...], str]:
    """Parts conditions into the parameter's code, where -1 stands for any, and the rest."""
    code = tuple(int(dict(conditions).get(key, -1)) for key in code_keys)
    return code, " ".join(f"{key}={value}" for key, value in conditions if key not in code_keys)


def entries(folder: str, suffix: str) -> Iterator[tuple[Conditions, str, str, str, str]]:
    """The conditions, identifier, short name, name and units of each entry of a folder."""
    ids, shorts, names, units = (
        read_concept(f"{folder}/{concept}{suffix}.def")
        for concept in ("paramId", "shortName", "name", "units")
    )
    for conditions in {**ids, **shorts}:
        cells = (concept.get(conditions, "") for concept in (ids, shorts, names))
        identifier, short, name = cells
        yield conditions, identifier, short, name, parameters.plain_units(units.get(conditions, ""))


def grib2_rows() -> list[Row]:
    eras_of: dict[Row, str] = {}
    for owner, folder in folders(2):
        for era, suffix in ERAS.items():
            if era != "L" and f"{folder}/paramId{suffix}.def" not in definitions.paths():
                suffix = ""
            for conditions, identifier, short, name, units in entries(folder, suffix):
                code, rest = split(conditions, GRIB2_CODE)
                # The WMO's own words serve wherever it has any.
                words = (name, units) if max(code) >= 192 else ("", "")
                row: Row = (*code, owner, rest, identifier, short, *words)
                eras_of[row] = eras_of.pop(row, "") + era
    ordered = sorted(eras_of.items(), key=lambda item: item[0][:4])
    return [(*row[:4], eras, *row[4:], "") for row, eras in ordered]


def abbreviations_by_identifier() -> dict[str, str]:
    """NCEP's abbreviation for each ecCodes parameter that has a WMO code in GRIB2."""
    known = parameters.grib2_parameters()
    found = {}
    for suffix in ("", ".lte33"):
        for conditions, identifier in read_concept(f"grib2/paramId{suffix}.def").items():
            discipline, category, number = split(conditions, GRIB2_CODE)[0]
            if entry := known.get((parameters.WMO, (discipline, category, number))):
                found[identifier] = entry[0]
    return found


def grib1_rows() -> list[Row]:
    abbreviations = abbreviations_by_identifier()
    rows: list[Row] = []
    for owner, folder in folders(1):
        for conditions, identifier, short, name, units in entries(folder, ""):
            code, rest = split(conditions, GRIB1_CODE)
            abbreviation = abbreviations.get(identifier, "")
            rows.append((0, *code, owner, "0", rest, identifier, short, name, units, abbreviation))
    return sorted(rows, key=lambda row: row[:4])


def step_type_rows() -> list[Row]:
    rows: list[Row] = []
    for owner, folder in folders(1):
        for conditions, word in read_concept(f"{folder}/stepType.def").items():
            code, rest = split(conditions, GRIB1_CODE)
            rows.append((0, *code, owner, "0", rest, "", word, "", "", ""))
    return sorted(rows, key=lambda row: row[:4])


def alternatives(conditions: Conditions) -> Iterator[str]:
    """Conditions as text, once for each choice among their lists, with MARS words as numbers."""
    choices = []
    for key, value in conditions:
        if listed := re.fullmatch(r"is_one_of\((\w+),(.*)\)", value):
            key, value = listed[1], listed[2]
        key = MARS_LABELS.get(key, key)
        table = f"mars/{key[4:].lower()}.table"
        words = value.replace("'", "").split(",")
        codes = (int(word) if word.isdigit() else word for word in words)
        is_label = key in MARS_LABELS.values()
        choices.append(
            [f"{key}={code_of(table, c) if is_label and isinstance(c, str) else c}" for c in codes]
        )
    return (" ".join(choice) for choice in itertools.product(*choices))


def word_rows(concept: str) -> list[Row]:
    """A concept that gives a MARS key its word, whatever the parameter."""
    eras_of: dict[Row, str] = {}
    for found in definitions.matching(rf"(grib2(?:/localConcepts/(\w+))?)/{concept}[.\w]*\.def"):
        for era in "012":
            path = f"{found[1]}/{concept}{ERAS[era]}.def"
            is_chosen = found[0] == (
                path if path in definitions.paths() else f"{found[1]}/{concept}.def"
            )
            for conditions, word in read_concept(found[0]).items() if is_chosen else ():
                if word != "unknown" and not UNASKED & dict(conditions).keys():
                    for text in alternatives(conditions):
                        row: Row = (found[2] or "wmo", text, word)
                        eras_of[row] = eras_of.pop(row, "") + era
    return [
        (-1, -1, -1, owner, eras, text, "", word, "", "", "")
        for (owner, text, word), eras in eras_of.items()
    ]


def era_rows() -> list[Row]:
    concept = read_concept("grib2/localConcepts/ecmf/MTG2SwitchConcept.def")
    # Conditions that call functions or name input models belong to ECMWF's internal streams.
    plain = {"tablesVersion", "productionStatusOfProcessedData", "backgroundProcess"}
    plain |= {"generatingProcessIdentifier", "marsClass"}
    return [
        (-1, -1, -1, "wmo", "0", split(conditions, ())[1], "", era, "", "", "")
        for conditions, era in concept.items()
        if set(dict(conditions)) <= plain
    ]


def generate() -> None:
    rule = (
        "A code of -1 stands for any. The row with the most conditions that all hold wins;\n"
        "among equals a dataset's set beats the WMO's, that a centre's, and a later row an earlier."
    )
    for name, about, rows in (
        ("grib1_concepts", "GRIB1 parameters; the code is 0, table and number.", grib1_rows()),
        ("grib2_concepts", "GRIB2 parameters by discipline, category and number.", grib2_rows()),
        ("grib1_step_types", "GRIB1 step types; the code is 0, table, number.", step_type_rows()),
        (
            "mars_levtypes",
            "The MARS key levtype of a GRIB2 field.",
            word_rows("marsLevtypeConcept"),
        ),
        ("mars_timespans", "The MARS key timespan.", word_rows("timespanConcept")),
        ("mars_models", "The MARS key model.", word_rows("modelNameConcept")),
        (
            "mars_processings",
            "The MARS key model of flood forecasts.",
            word_rows("postProcessingConcept"),
        ),
        ("mars_chemicals", "The MARS key chem.", word_rows("chemId")),
        ("ecmwf_eras", "ECMWF streams that keep older names under newer tables.", era_rows()),
    ):
        columns = "code1 code2 code3 set eras conditions param_id word name units abbrev"
        tsv.write(name, f"{about}\n{rule}", definitions.SOURCE, columns, rows)
