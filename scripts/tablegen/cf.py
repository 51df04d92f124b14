"""What the CF conventions and cfgrib call each of ecCodes' parameters."""

from . import concepts, definitions, tsv

# ecCodes has no standard name for these, whose short name includes their level.
AT_A_LEVEL = {
    "2t": "air_temperature",
    "2d": "dew_point_temperature",
    "2r": "relative_humidity",
    "2sh": "specific_humidity",
    "10u": "eastward_wind",
    "10v": "northward_wind",
    "10si": "wind_speed",
    "100u": "eastward_wind",
    "100v": "northward_wind",
    "prmsl": "air_pressure_at_mean_sea_level",
}


def generate() -> None:
    found: dict[tuple[int, str], list[str]] = {}
    folders = [folder for edition in (2, 1) for _, folder in concepts.folders(edition)]
    for folder in folders:
        for suffix in concepts.ERAS.values():
            variables, standards = (
                concepts.read_concept(f"{folder}/{concept}.def")
                | concepts.read_concept(f"{folder}/{concept}{suffix}.def")
                for concept in ("cfVarName", "cfName")
            )
            for conditions, identifier, short, _, units in concepts.entries(folder, suffix):
                variable = variables.get(conditions, "").replace("unknown", "")
                standard = standards.get(conditions, "").replace("unknown", "")
                new = ("" if variable == short else variable, standard or AT_A_LEVEL.get(short, ""))
                # The WMO's table has the units of a rate, not of what it adds up to.
                is_sum = ("typeOfStatisticalProcessing", "1") in conditions
                if identifier and short and (any(new) or is_sum):
                    row = found.setdefault((int(identifier), short), ["", "", units])
                    row[:2] = [old or cell for old, cell in zip(row[:2], new, strict=True)]
    about = "For ecCodes' parameters: cfgrib's name, the CF standard name, and ecCodes' units."
    rows = [(*key, *row) for key, row in sorted(found.items())]
    columns = "param_id short_name variable standard_name units"
    tsv.write("cf_names", about, definitions.SOURCE, columns, rows)
