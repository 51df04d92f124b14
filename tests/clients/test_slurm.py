"""The batch script on a real one-node Slurm, whose daemons listen on loopback alone."""

import contextlib
import getpass
import os
import shutil
import subprocess

import duckdb
import pytest
from conftest import BINARY, ROOT, TESTDATA, free_port, gribnote, records, running, wait_until

SCRIPT = ROOT / "scripts/slurm-scan.sbatch"


@pytest.fixture
def slurm(tmp_path):
    for folder in ("state", "spool"):
        (tmp_path / folder).mkdir()
    key, munge = tmp_path / "munge.key", tmp_path / "munge.socket"
    key.touch(0o600)
    key.write_bytes(os.urandom(128))
    (tmp_path / "slurm.conf").write_text(f"""
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={free_port()}
SlurmdPort={free_port()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={getpass.getuser()}
SlurmdUser={getpass.getuser()}
AuthInfo=socket={munge}
StateSaveLocation={tmp_path}/state
SlurmdSpoolDir={tmp_path}/spool
SlurmctldPidFile={tmp_path}/slurmctld.pid
SlurmdPidFile={tmp_path}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=localhost Default=YES State=UP
""")
    env = os.environ | {"SLURM_CONF": str(tmp_path / "slurm.conf")}

    def command(*words, **variables):
        options = {"capture_output": True, "text": True, "cwd": tmp_path, "env": env | variables}
        return subprocess.run(list(map(str, words)), **options).stdout.strip()

    # The daemons bind to the address of the host's name, so they get a name of their own.
    named = ["unshare", "--uts", "sh", "-c", 'hostname localhost && exec "$@"', "sh"]
    files = [f"--{name}-file={tmp_path}/munge.{name}" for name in ("key", "pid", "seed")]
    with contextlib.ExitStack() as daemons:
        daemons.enter_context(running("munged", "-F", "-f", f"--socket={munge}", *files))
        wait_until(munge.exists)
        for daemon in ("slurmctld", "slurmd"):
            daemons.enter_context(running(*named, daemon, "-D", env=env))
        wait_until(lambda: command("sinfo", "-h", "-o", "%t") == "idle")
        yield command


def test_the_parts_of_an_array_equal_one_scan_after_a_task_is_killed(slurm, tmp_path):
    archive, parts = tmp_path / "archive", tmp_path / "parts"
    for day in range(5):
        shutil.copytree(TESTDATA, archive / str(day))
    # With this in gribnote's place, task 3 also waits for a pipe, and so is killed mid-scan.
    os.mkfifo(tmp_path / "pipe")
    stalling = tmp_path / "stalling"
    stalling.write_text(
        f'#!/bin/sh\n[ "$SLURM_ARRAY_TASK_ID" = 3 ] && exec {BINARY} "$@" --files-from - '
        f'<>{tmp_path}/pipe\nexec {BINARY} "$@"\n'
    )
    stalling.chmod(0o755)
    submit = ["sbatch", "--parsable", "--array=1-4", SCRIPT]

    def whole_parts():
        return {path.name: path.stat().st_mtime_ns for path in parts.glob("*.parquet")}

    job = slurm(*submit, parts, archive, GRIBNOTE=str(stalling))
    wait_until(lambda: len(whole_parts()) == 3 and any(parts.glob(".gribnote-*")))
    slurm("scancel", "--signal=KILL", "--full", f"{job}_3")
    wait_until(lambda: not slurm("squeue", "-h"))
    before = whole_parts()
    assert sorted(before) == [f"part-{task}-of-4.parquet" for task in (1, 2, 4)]

    # Sent again by themselves, tasks must still take the shards of the first array.
    slurm("sbatch", "--array=3-4", SCRIPT, parts, archive, GRIBNOTE=str(BINARY))
    wait_until(lambda: len(whole_parts()) == 4 and not slurm("squeue", "-h"))
    assert before.items() < whole_parts().items()

    gribnote("scan", archive, "-o", tmp_path / "single.parquet")
    joined, single = (
        duckdb.sql(f"FROM '{source}' ORDER BY path, message, field").arrow().read_all()
        for source in (parts / "*.parquet", tmp_path / "single.parquet")
    )
    assert joined.num_rows > 400 and joined.equals(single)


def array(first, last, *arguments):
    """The statuses of an array's tasks, run together with the variables that Slurm would set."""
    values = {"MIN": first, "MAX": last, "COUNT": last - first + 1, "STEP": 1}

    def start(task):
        env = {f"SLURM_ARRAY_TASK_{k}": str(v) for k, v in (values | {"ID": task}).items()}
        env |= {"GRIBNOTE": str(BINARY), "PATH": os.environ["PATH"]}
        return subprocess.Popen(["bash", SCRIPT, *arguments], env=env)

    return [task.wait() for task in [start(task) for task in range(first, last + 1)]]


def rows(parts):
    return duckdb.sql(f"SELECT count(*) FROM '{parts}/*.parquet'").fetchall()[0][0]


def test_another_array_adds_no_row_twice(tmp_path):
    assert array(0, 3, tmp_path, TESTDATA) == [0] * 4
    (tmp_path / "part-2-of-4.parquet").unlink()
    assert array(1, 4, tmp_path, TESTDATA) == [0, 0, 0, 2]
    assert rows(tmp_path) == len(records(TESTDATA))


def test_a_part_that_met_an_unreadable_input_is_done_again(tmp_path):
    parts, archive = tmp_path / "parts", tmp_path / "not-mounted"
    assert array(1, 3, parts, archive) == [1] * 3
    shutil.copytree(TESTDATA, archive)
    assert array(1, 3, parts, archive) == [0] * 3
    assert rows(parts) == len(records(TESTDATA))
