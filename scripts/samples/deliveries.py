"""Small files that look like what centres deliver. Their values are made up."""

import bz2

from .encode import Keys, field, joined, parameter, surface

HGT, TMP, RH = parameter(0, 3, 5), parameter(0, 0, 0), parameter(0, 1, 1)
UGRD, VGRD = parameter(0, 2, 2), parameter(0, 2, 3)


def gfs(step: int) -> bytes:
    def one(keys: Keys, mean: float, masked: bool = False) -> bytes:
        origin = {"centre": 7, "tablesVersion": 2, "localTablesVersion": 1}
        process = {"typeOfGeneratingProcess": 2, "generatingProcessIdentifier": 96}
        return field(2, origin | process | {"forecastTime": step} | keys, mean, masked)

    def wind(level: Keys) -> bytes:
        return joined(one(UGRD | level, 12), (4, one(VGRD | level, -3)))

    messages = [one(parameter(0, 3, 1) | surface(101, 0), 101300)]
    for hectopascals, height, kelvin in ((250, 10400, 222), (500, 5570, 252), (850, 1460, 278)):
        level = surface(100, hectopascals * 100)
        messages += [one(HGT | level, height), one(TMP | level, kelvin), one(RH | level, 55)]
        messages.append(wind(level))
    soil = surface(106, 0, 2) | surface(106, 10, 2, "Second")
    messages += [one(TMP | surface(103, 2), 285), wind(surface(103, 10))]
    moisture = one(parameter(2, 0, 192) | soil, 0.3, masked=True)
    messages.append(joined(one(parameter(2, 0, 2) | soil, 281, masked=True), (4, moisture)))
    if step > 0:
        total = {"productDefinitionTemplateNumber": 8, "stepType": "accum"}
        total |= {"stepRange": f"0-{step}"}
        messages.append(one(total | parameter(0, 1, 8) | surface(1, 0), 2))
    return b"".join(messages)


def ifs_ensemble() -> bytes:
    messages = []
    for member in range(3):
        mars: Keys = {"deleteLocalDefinition": 0, "setLocalDefinition": 1, "tablesVersion": 32}
        mars |= {"marsClass": "od", "marsStream": "enfo", "marsType": "pf" if member else "cf"}
        mars |= {"productDefinitionTemplateNumber": 1, "numberOfForecastsInEnsemble": 51}
        mars |= {"perturbationNumber": member, "forecastTime": 24}
        messages.append(field(2, mars | TMP | surface(100, 85000), 276))
        messages.append(field(2, mars | TMP | surface(103, 2) | {"packingType": "grid_ccsds"}))
    return b"".join(messages)


def era5() -> bytes:
    mars: Keys = {"deleteLocalDefinition": 0, "setLocalDefinition": 1, "localDefinitionNumber": 1}
    mars |= {"marsClass": "ea", "marsType": "an", "table2Version": 128}
    isobaric = {"indicatorOfTypeOfLevel": 100, "level": 500}
    soil = {"indicatorOfTypeOfLevel": 112, "topLevel": 100, "bottomLevel": 255}
    rain = {"marsType": "fc", "timeRangeIndicator": 4, "P1": 0, "P2": 1}
    fields: list[tuple[int, Keys, float]] = [
        (129, isobaric, 54600),
        (130, isobaric, 252),
        (167, {}, 285),
        (236, soil, 283),
        (228, rain, 0.001),
    ]
    messages = [field(1, mars | {"indicatorOfParameter": n} | k, mean) for n, k, mean in fields]
    return b"".join(message + bytes(-len(message) % 120) for message in messages)


def bulletins() -> bytes:
    wrapped = b""
    for number, hectopascals in enumerate((85, 50), start=101):
        keys = {"centre": 7, "table2Version": 2, "indicatorOfParameter": 11, "P1": 24}
        keys |= {"indicatorOfTypeOfLevel": 100, "level": hectopascals * 10}
        heading = f"\x01\r\r\n{number}\r\r\nHTPE{hectopascals} KWBC 150600\r\r\n"
        wrapped += heading.encode() + field(1, keys, 260) + b"\r\r\n\x03"
    return wrapped


def icon() -> bytes:
    origin = {"centre": 78, "tablesVersion": 19, "localTablesVersion": 1, "forecastTime": 3}
    return bz2.compress(field(2, origin | TMP | surface(103, 2)))


def files() -> dict[str, bytes]:
    return {f"gfs.t06z.f{step:03}.grib2": gfs(step) for step in (0, 6, 12)} | {
        "ifs-ens.grib2": ifs_ensemble(),
        "era5.grib": era5(),
        "gts-bulletins.grib": bulletins(),
        "icon-t_2m.grib2.bz2": icon(),
    }
