"""GRIB2 product templates, each as a list of the blocks in src/tables/templates.rs."""

import re

from . import definitions, tsv

# ecCodes' name for a block, where ours is not simply its CamelCase. Empty ones hold no octets.
RENAMED = {
    "aerosol": "Aerosol",
    "eps": "Member",
    "leps": "LargeMember",
    "lderived": "LargeDerived",
    "eps_cluster": "Rest",
    "forecast_time_44": "ForecastTime",
    "generating_process": "Process",
    "horizontal": "Surfaces",
    "localtime": "LocalTime",
    "localtime_statistical": "LocalTimeStatistic",
    "point_in_time": "",
    "postproc": "PostProcessing",
    "referenceperiod": "ReferencePeriod",
    "statistical": "Interval",
    "wave_spectra_formula": "Rest",
    "wave_spectra_list": "Rest",
}
INSTANT = "Parameter Process ForecastTime Surfaces"
# Templates that ecCodes spells out octet by octet, and centres' own.
SPELLED_OUT = {
    15: f"{INSTANT} SpatialProcessing",
    20: "Parameter Rest",
    30: "Parameter Observation Rest",
    31: "Parameter Observation Satellite",
    35: "Parameter Observation Quality Satellite",
    56: "Parameter Tile Process ForecastTime Surfaces UntypedMember",
    203: "Parameter Observation SatelliteExtended",
    207: "Parameter Observation Quality SatelliteExtended",
    254: "Parameter Rest",
    311: "Parameter Observation Rest",
    1001: "Parameter Process ForecastTime Range",
    1002: "Parameter Process ForecastTime Section",
    1101: f"{INSTANT} Range",
}
JMA, ECMWF = 34, 98
LOCAL = {
    (JMA, 50000): f"{INSTANT} Rest",
    **{(JMA, number): f"{INSTANT} Interval Rest" for number in (50008, 50009, 50011, 50012)},
    (ECMWF, 65533): f"{INSTANT} LargeMember",
    (ECMWF, 65534): f"{INSTANT} LargeMember Interval",
}


def blocks(path: str) -> str:
    text = re.sub(r"#.*", "", definitions.read(path))
    assert not re.search(r"(?m)^\s*(unsigned|signed|codetable)\[", text), f"spell out {path}"
    names = []
    for name in re.findall(r'include "grib2/templates/template\.4\.(\w+)\.def"', text):
        if name.isdigit():
            names += blocks(f"grib2/templates/template.4.{name}.def").split()
        else:
            names += RENAMED.get(name, name.title().replace("_", "")).split()
    assert "Rest" not in names[:-1], f"{path} has a block after its open end"
    return " ".join(names)


def generate() -> None:
    rows = dict(LOCAL)
    for match in definitions.matching(r"grib2/templates/template\.4\.(\d+)\.def"):
        number = int(match[1])
        rows[0, number] = SPELLED_OUT.get(number) or blocks(match[0])
    rows[ECMWF, 40033], rows[ECMWF, 40034] = rows[0, 33], rows[0, 34]
    tsv.write(
        "grib2_templates",
        "GRIB2 product definition templates. The owner is 0 for the WMO, else a centre.",
        definitions.SOURCE,
        "owner template blocks",
        [(*key, names) for key, names in sorted(rows.items()) if names],
    )
