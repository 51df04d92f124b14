"""`--format index` holds ecCodes' MARS keys, for every local definition that it can write."""

import contextlib
import json
import sys

import eccodes
import pytest
from conftest import ROOT, gribnote

sys.path.insert(0, str(ROOT / "scripts"))
from samples import local_definitions  # noqa: E402

LABELS = """
    od/oper/an od/oper/fc od/enfo/pf od/enfo/em od/enfo/cm od/enfo/pb od/wave/fc od/enfh/pf
    od/mmsf/fc od/msmm/fcmean od/elda/4i ea/moda/an ea/enda/an rd/sens/sg od/enfo/sv
"""
# Labels that contradict a definition, where the two programs fall back on other keys: a satellite's
# image (3) as a forecast, a cluster's mean in another kind's definition, a cluster of waves.
MISMATCHED = {
    "od/enfo/cm": [(1, 3), (1, 10), (1, 29)],
    "od/wave/fc": [(1, 2)],
    **{labels: [(1, 3)] for labels in ("od/enfh/pf", "od/mmsf/fc", "od/msmm/fcmean", "ea/moda/an")},
}


def mars_keys(message):
    handle = eccodes.codes_new_from_message(message)
    names, keys = eccodes.codes_keys_iterator_new(handle, "mars"), {}
    while eccodes.codes_keys_iterator_next(names):
        name = eccodes.codes_keys_iterator_get_name(names)
        # Some are made of keys that this definition lacks.
        with contextlib.suppress(eccodes.KeyValueNotFoundError):
            keys[name] = eccodes.codes_get_string(handle, f"mars.{name}")
    # An index names the parameter by its short name.
    return keys | {"param": eccodes.codes_get(handle, "shortName")}


@pytest.mark.parametrize("labels", LABELS.split())
def test_mars_keys_are_those_of_eccodes(tmp_path, labels):
    keys = dict(zip(["marsClass", "marsStream", "marsType"], labels.split("/"), strict=True))
    fields = list(local_definitions.each(keys))
    assert len(fields) > 50
    (tmp_path / "all").write_bytes(b"".join(message for _, _, message in fields))
    lines = gribnote("scan", "-f", "index", tmp_path / "all").stdout.splitlines()
    differences = []
    for (edition, number, message), line in zip(fields, lines, strict=True):
        wanted = mars_keys(message)
        given = {
            key: value for key, value in json.loads(line).items() if key[0] != "_" or key in wanted
        }
        # Members that MARS does not number get a number here, so that their lines differ.
        if "number" not in wanted:
            given.pop("number", None)
        # ecCodes knows a wave model's domain only on ECMWF's own grids.
        if wanted.get("domain") == "unknown":
            wanted["domain"] = "g"
        differences += [(edition, number, *item) for item in sorted(given.items() ^ wanted.items())]
    assert [it for it in differences if it[:2] not in MISMATCHED.get(labels, [])] == []


@pytest.mark.parametrize(("corners", "domain"), [((66, -6, 30, 42), "m"), ((90, 0, -78, 359), "g")])
def test_a_wave_models_domain_is_that_of_eccodes(tmp_path, corners, domain):
    names = [
        f"{angle}Of{end}GridPointInDegrees"
        for end in ("First", "Last")
        for angle in ("latitude", "longitude")
    ]
    keys = {"marsStream": "wave", "marsType": "fc", **dict(zip(names, corners, strict=True))}
    (tmp_path / "wave").write_bytes(message := local_definitions.written(1, 1, keys))
    line = json.loads(gribnote("scan", "-f", "index", tmp_path / "wave").stdout)
    assert line["domain"] == mars_keys(message)["domain"] == domain
