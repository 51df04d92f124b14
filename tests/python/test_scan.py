"""`scan`, `check` and `Level`, with the clients that take their results."""

import datetime
import json
import pickle

import duckdb
import gribnote
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from archives import GFS, TESTDATA, message, run, write
from gribnote import GribnoteWarning, Level

READERS = {
    "pyarrow": lambda scan: pa.table(scan)["abbrev"].to_pylist(),
    "pandas": lambda scan: list(pd.DataFrame.from_arrow(scan)["abbrev"]),
    "polars": lambda scan: pl.DataFrame(scan)["abbrev"].to_list(),
    "duckdb": lambda scan: [row[0] for row in duckdb.sql("select abbrev from scan").fetchall()],
}


@pytest.fixture
def damaged(tmp_path):
    return write(tmp_path / "cut.grib2", message(), message(level=850)[:-9])


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, []),
        ({"where": ["abbrev=TMP", "step_end<=6h"]}, ["-w", "abbrev=TMP", "-w", "step_end<=6h"]),
        ({"where": {"abbrev": ["UGRD", "VGRD"]}}, ["-w", "abbrev=UGRD,VGRD"]),
        ({"where": {"step_end": datetime.timedelta(hours=6)}}, ["-w", "step_end=6h"]),
        ({"level": [Level("wxp:500mb"), "2m_ag"]}, ["-l", "500hPa", "-l", "2m_ag"]),
        (
            {"area": (60, 0, 40, 20), "bufr": "reports"},
            ["--area", "60/0/40/20", "--bufr", "reports"],
        ),
        ({"columns": ["path", "max", "stations"]}, ["--columns", "path,max,stations"]),
        ({"values": True, "threads": 2}, ["--values"]),
    ],
)
def test_a_scan_is_the_table_that_parquet_has(tmp_path, options, flags):
    run("scan", TESTDATA, *flags, "-o", tmp_path / "all.parquet")
    table, saved = (
        pa.table(gribnote.scan(TESTDATA, **options)),
        pq.read_table(tmp_path / "all.parquet"),
    )
    assert table.num_rows > 0
    assert table.schema.equals(saved.schema) and table.equals(saved)


@pytest.mark.parametrize("reader", READERS)
def test_each_client_reads_a_scan_and_hears_of_damage(reader, damaged):
    listed = [
        json.loads(line)["abbrev"] for line in run("scan", GFS, "-f", "jsonl").stdout.splitlines()
    ]
    scan = gribnote.scan(GFS)
    assert READERS[reader](scan) == READERS[reader](scan) == listed
    assert scan.findings == []
    scan = gribnote.scan(damaged)
    with pytest.warns(GribnoteWarning, match="cut.grib2: byte .*: truncated"):
        assert READERS[reader](scan) == ["TMP"]
    assert [(each.rule, each.offset) for each in scan.findings] == [("truncated", len(message()))]


def test_findings_need_no_reader(damaged):
    assert [str(each) for each in gribnote.scan(damaged).findings] == [
        run("scan", damaged, status=1).stderr.strip()
    ]


def test_a_large_scan_comes_in_batches(tmp_path):
    path = write(tmp_path / "many.grib2", message() * 40_000)
    batches = list(pa.RecordBatchReader.from_stream(gribnote.scan(path, columns="message")))
    assert len(batches) > 1
    assert pa.Table.from_batches(batches)["message"].to_pylist() == list(range(1, 40_001))


def test_a_selection_that_leaves_nothing_is_explained():
    with pytest.warns(GribnoteWarning, match="abbrev"):
        assert pa.table(gribnote.scan(GFS, where="abbrev=TEMP")).num_rows == 0


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"where": "abrev=TMP"}, "abbrev"),
        ({"level": "tropopuase"}, "tropopause"),
        ({"level": []}, "empty"),
        ({"area": "40/0/60/20"}, "(?i)north"),
        ({"columns": ["levl"]}, "level"),
        ({"bufr": "deep"}, "reports"),
    ],
)
def test_a_mistake_is_refused_at_once(options, reason):
    with pytest.raises(ValueError, match=reason):
        gribnote.scan(GFS, **options)


def test_check_returns_what_the_program_prints(damaged, tmp_path):
    assert gribnote.check(GFS) == []
    [finding] = gribnote.check(damaged)
    assert (finding.path, finding.rule, finding.severity) == (str(damaged), "truncated", "error")
    assert str(finding) in run("check", damaged, status=1).stdout
    assert gribnote.check(damaged, off="truncated") == []
    assert gribnote.check(damaged, warnings=["truncated"])[0].severity == "warning"
    state = {"state": tmp_path / "qa.db", "new_only": True}
    assert [gribnote.check(damaged, **state) for _ in range(2)] == [[finding], []]


def test_check_judges_by_an_expectation_and_by_age(tmp_path):
    both = write(tmp_path / "both.grib2", message(), message(level=850))
    run("learn", both, "-o", tmp_path / "expect.toml")
    one = write(tmp_path / "one.grib2", message())
    found = gribnote.check(
        one, expect=tmp_path / "expect.toml", max_age=datetime.timedelta(hours=1)
    )
    assert {finding.rule for finding in found} == {"missing-field", "late"}
    with pytest.raises(ValueError, match="absent.toml"):
        gribnote.check(one, expect=tmp_path / "absent.toml")


def test_levels_translate():
    level = Level("grib1:100,1,244")
    assert (str(level), level.first, level.units) == ("500 hPa", (100, 50000), "Pa")
    assert (level.write("dballe"), level.write("wgrib2")) == ("100,50000,-,-", "500 mb")
    assert {level, Level("wxp:500mb"), pickle.loads(pickle.dumps(level))} == {Level("500hPa")}
    assert level.matches("100..850hPa") and not level.matches("2m_ag") and level != "500 hPa"
    assert str(Level("grib2:201", centre="dwd")) == "horizontal plane"
    with pytest.raises(ValueError):
        Level("1.5 m above ground").write("wxp")
