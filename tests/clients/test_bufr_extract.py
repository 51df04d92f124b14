"""ecCodes reads the reports that `extract` cut out, and finds the originals' values in them."""

import eccodes
import pytest
from conftest import ROOT, TESTDATA, gribnote, records

FIXTURES = ROOT / "tests/data/bufr"
FILES = [
    *(TESTDATA / f"{name}.bufr" for name in ("synop", "satellite")),
    *sorted(FIXTURES.glob("bulletin-*.bufr")),
    # ecCodes cannot read the unknown element after 206.
    *sorted(set(FIXTURES.glob("operator-*.bufr")) - {FIXTURES / "operator-206.bufr"}),
    FIXTURES / "nested-replication.bufr",
]


def handles(path):
    with open(path, "rb") as file:
        while (handle := eccodes.codes_bufr_new_from_file(file)) is not None:
            try:
                yield handle
            finally:
                eccodes.codes_release(handle)


def subsets(handle):
    """Each subset's names and values, with their associated fields, confidences and statistics."""
    eccodes.codes_set(handle, "unpack", 1)
    count = eccodes.codes_get(handle, "numberOfSubsets")
    is_compressed = eccodes.codes_get(handle, "compressedData")
    keys, names = eccodes.codes_bufr_keys_iterator_new(handle), []
    while eccodes.codes_bufr_keys_iterator_next(keys):
        names.append(eccodes.codes_bufr_keys_iterator_get_name(keys))
    eccodes.codes_bufr_keys_iterator_delete(keys)
    found = [[] for _ in range(count if is_compressed else 0)]
    for name in names[names.index("unexpandedDescriptors") + 1 :]:
        if name == "subsetNumber":
            found += [] if is_compressed else [[]]
            continue
        if name == "operator" or ("->" in name and not is_compressed):
            # ecCodes does not part these by subset; the test of plain bitmaps compares them.
            continue
        values = list(eccodes.codes_get_array(handle, name))
        lanes = found if is_compressed else found[-1:]
        for lane, value in zip(
            lanes, values * len(lanes) if len(values) == 1 else values, strict=True
        ):
            lane.append((name.split("#")[-1], value))
    assert len(found) == count and all(found)
    return found


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
@pytest.mark.parametrize("numbers", [[2], [1, 3], [2, 3, 7, 30, 300]], ids=str)
def test_cut_reports_equal_the_originals(path, numbers, tmp_path):
    out, wanted = tmp_path / "cut.bufr", ",".join(map(str, numbers))
    gribnote("extract", path, "--bufr", "reports", "-w", f"subset={wanted}", "-o", out)
    originals = [subsets(handle) for handle in handles(path)]
    kept = [[each[at - 1] for at in numbers if at <= len(each)] for each in originals]
    assert any(kept)
    assert [subsets(handle) for handle in handles(out)] == [each for each in kept if each]


def test_plain_bitmaps_stay_with_their_reports(tmp_path):
    def numbers(path):
        for handle in handles(path):
            eccodes.codes_set(handle, "unpack", 1)
            yield from eccodes.codes_get_array(handle, "numericValues")

    path, out, parts = FIXTURES / "bulletin-plain.bufr", tmp_path / "cut.bufr", []
    for number in (1, 2, 3):
        gribnote("extract", path, "--bufr", "reports", "-w", f"subset={number}", "-o", out)
        parts += numbers(out)
        assert parts[-1] == 70 + number
    assert parts == list(numbers(path))


def test_ecmwfs_key_describes_what_is_left(tmp_path):
    def key(name, wanted, *keys):
        out = tmp_path / "cut.bufr"
        gribnote(
            "extract", FIXTURES / f"bulletin-{name}.bufr", "--bufr=reports", "-w", wanted, "-o", out
        )
        (found,) = [[eccodes.codes_get(handle, key) for key in keys] for handle in handles(out)]
        return found

    assert key("sounder", "subset<4", "satelliteID", "localNumberOfObservations") == [3, 3]
    found = key("plain", "subset=2", "ident", "localLatitude", "localLongitude")
    assert found == ["16144", 44.5, -11.25]


def test_places_and_times_of_reports_agree_with_eccodes():
    path = FIXTURES / "bulletin-sounder.bufr"
    (expected,) = [[dict(subset) for subset in subsets(handle)] for handle in handles(path)]
    for record, values in zip(records("--bufr", "reports", path), expected, strict=True):
        place = [values["latitude"], values["longitude"]]
        assert [record["lat"], record["lon"]] == pytest.approx(place)
        assert record["report_time"] == f"2026-01-15T06:{values['minute']:02}:00Z"
        has_value = values["brightnessTemperature"] != eccodes.CODES_MISSING_DOUBLE
        assert ("012163" in record["elements"]) == has_value
