"""ecCodes' keys mean here what they mean to grib_ls, grib_copy and bufr_ls.

GRIBNOTE_CORPUS may name a folder of further files to hold them against.
"""

import fcntl
import filecmp
import os
import pty
import struct
import subprocess
import termios
from collections import Counter
from pathlib import Path

import eccodeslib
import pytest
from conftest import BINARY, ROOT, TESTDATA, gribnote, records

TOOLS = Path(eccodeslib.__file__).parent / "bin"
MORE = sorted(Path(os.environ.get("GRIBNOTE_CORPUS", ROOT / "absent")).glob("*/*"))
GRIB = [*sorted(TESTDATA.glob("*.grib2")), TESTDATA / "era5.grib"]
GRIB += [path for path in MORE if path.parent.name in ("grib1", "grib2")]
BUFR = [*sorted(TESTDATA.glob("*.bufr")), ROOT / "tests/data/bufr/ecmwf-local.bufr"]
BUFR += [path for path in MORE if path.parent.name == "bufr"]
MOST_OF_A_FILE = 15

GRIB_CONDITIONS = """
    shortName=t shortName=gh/r shortName!=t/z shortName=t,level=500 shortName=2t/10u/10v
    paramId=167 paramId=130/129,level=500/850 typeOfLevel=isobaricInhPa,level!=500
    typeOfLevel=surface typeOfLevel!=hybrid,shortName=t level=0 level=2/10 level=850,edition=2
    dataDate=20260115 dataDate=20170101,dataTime=1200 dataTime=0/600 date=20110110/20260115
    time=600/1200 step=6 step=0/24 stepRange=0-6 stepRange=24/120 endStep=12/48 startStep=114/6
    stepType=accum stepType!=instant validityDate=20260116/20170102 validityTime=1200
    perturbationNumber=1/2 gridType=regular_ll,edition=1 gridType!=regular_ll
    packingType=grid_simple bitsPerValue=16 bitmapPresent=1 centre=ecmf centre=kwbc/cwao centre:i=98
    levtype=pl levtype=sfc levtype=ml/pl,levelist=1/500 levelist=850 param=167/130 class=od/ea
    stream=oper/enfo type=an/pf dataType=fc expver:s=0001 levelType=pl discipline=2
    parameterCategory=2,parameterNumber=2/3 indicatorOfParameter=130 Ni=12/144 topLevel=500
    number=1/2 name=Temperature count=6
""".split()
BUFR_CONDITIONS = """
    dataCategory=0 dataCategory=2/4 dataCategory!=0,edition=4 typicalDate=20260115/20121031
    typicalTime=120000/000000 numberOfSubsets=1 centre=98 compressedData=1 rdbType=1/7
    masterTablesVersionNumber=13 dataSubCategory=1/101 satelliteID=4
""".split()

# ecCodes reads no sign in a level and rounds MARS' sigma, and takes other years from old BUFR.
KNOWN_DIFFERENCES = {
    *((key, "2147485648", "-2000") for key in ("level:i", "topLevel", "bottomLevel", "levelist")),
    ("bottomLevel", "MISSING", "255"),
    ("levelist", "0", "0.44"),
    ("typicalDate", "20490115", "19490115"),
    ("typicalDate", "not_found", "20070813"),
    ("typicalTime", "not_found", "183000"),
    ("rdbtimeDate", "00151200", "20151200"),
}


def tool(name, *arguments):
    return subprocess.run([TOOLS / name, *arguments], capture_output=True, text=True).stdout


@pytest.fixture(scope="module")
def archives(tmp_path_factory):
    """One file of each format, with some single-field messages of every sample."""
    folder = tmp_path_factory.mktemp("words")
    for kind, paths in (("grib", GRIB), ("bufr", BUFR)):
        with open(folder / kind, "wb") as archive:
            for path in paths:
                listed = tool(BINARY, "scan", path, "-f", "csv", "-c", "offset,length").split()[1:]
                spans = [span for span, count in Counter(listed).items() if count == 1]
                for span in spans[:: len(spans) // MOST_OF_A_FILE + 1]:
                    offset, length = map(int, span.split(","))
                    archive.write(path.read_bytes()[offset : offset + length])
    return folder


@pytest.mark.parametrize(
    ("kind", "condition"),
    [("grib", text) for text in GRIB_CONDITIONS] + [("bufr", text) for text in BUFR_CONDITIONS],
)
def test_the_same_text_selects_the_same_or_gets_a_remark(archives, kind, condition):
    theirs = tool(f"{kind}_get", "-f", "-w", condition, "-p", "offset", archives / kind).split()
    ran = gribnote("scan", archives / kind, "-w", condition, "-p", "offset", "-f", "csv")
    remarks = [line for line in ran.stderr.splitlines() if "nothing matched" not in line]
    assert set(ran.stdout.split()[1:]) == set(theirs) or remarks
    assert not remarks or condition.startswith(("number=", "name="))


@pytest.mark.parametrize("condition", ["shortName=t/z,level=500", "typeOfLevel!=surface,edition=1"])
def test_extract_writes_what_grib_copy_does(archives, tmp_path, condition):
    tool("grib_copy", "-w", condition, archives / "grib", tmp_path / "theirs")
    gribnote("extract", archives / "grib", "-w", condition, "-o", tmp_path / "ours")
    assert filecmp.cmp(tmp_path / "ours", tmp_path / "theirs", shallow=False)


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("grib", "shortName,paramId,typeOfLevel,level:i,topLevel,bottomLevel,levelType,centre:s"),
        ("grib", "dataDate,dataTime,validityDate,validityTime,date,time,stepType,dataType"),
        ("grib", "gridType,packingType,param,levtype,levelist,class,stream,type,bitmapPresent"),
        ("grib", "gridDefinitionTemplateNumber,dataRepresentationTemplateNumber,tablesVersion"),
        ("bufr", "masterTablesVersionNumber,localTablesVersionNumber,typicalDate,typicalTime"),
        ("bufr", "rdbType,rdbSubtype,rdbtimeDate,rdbtimeTime,satelliteID,numberOfSubsets"),
        ("bufr", "localNumberOfObservations,dataCategory,dataSubCategory,compressedData"),
    ],
)
def test_keys_have_eccodes_values(archives, kind, keys):
    lines = tool(f"{kind}_get", "-f", "-p", keys, archives / kind).splitlines()
    wrong = set()
    for line, record in zip(lines, records(archives / kind, "-p", keys), strict=True):
        for key, theirs in zip(keys.split(","), line.split(), strict=True):
            ours = str(record.get(key, "0" if key == "paramId" else "unknown"))
            if ours.lstrip("0") != theirs.replace("not_found", "unknown").lstrip("0"):
                wrong.add((key, theirs, ours))
    assert wrong <= KNOWN_DIFFERENCES


def test_outputs_are_named_as_grib_copy_names_them(tmp_path):
    name = "[centre]_[dataDate]_[dataTime]_[shortName]_[level]_[stepRange]_[number].grib"
    inputs = [TESTDATA / "gfs.t06z.f006.grib2", TESTDATA / "ifs-ens.grib2", TESTDATA / "era5.grib"]
    (tmp_path / "theirs").mkdir()
    tool("grib_copy", *inputs, tmp_path / "theirs" / name)
    gribnote("extract", *inputs, "-o", tmp_path / "ours" / name)
    theirs, ours = (sorted(os.listdir(tmp_path / side)) for side in ("theirs", "ours"))
    assert ours == theirs


def test_a_conversion_to_grib2_is_no_difference(tmp_path):
    first, second = tmp_path / "1", tmp_path / "2"
    tool("grib_copy", "-w", "shortName=z/t/2t", TESTDATA / "era5.grib", first)
    tool("grib_set", "-s", "edition=2", first, second)
    assert gribnote("diff", first, second, "--values").stdout == ""
    tool("grib_set", "-s", "offsetValuesBy=1", "-w", "shortName=t", second, tmp_path / "3")
    assert gribnote("diff", first, tmp_path / "3", "--values", status=1).stdout.count("data") == 1


@pytest.mark.parametrize("flags", [[], ["-c", "path,name,level,valid_time,centre_name,grid_id"]])
def test_a_table_fits_its_terminal(flags):
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 60, 0, 0))
    command = [BINARY, "scan", "era5.grib", *flags]
    subprocess.run(command, stdout=terminal, cwd=TESTDATA, env={"NO_COLOR": "1"}, check=True)
    shown = os.read(screen, 1 << 16).decode()
    assert "Geopotential" in shown and max(map(len, shown.splitlines())) <= 60
