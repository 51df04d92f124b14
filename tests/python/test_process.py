"""The module as a guest in Python's process: signals, threads and forks. And the program."""

import os
import signal
import subprocess
import sys

import pytest
from archives import GFS, PROGRAM, message, python, write

# Reading a named pipe waits until the test lets it go on.
WAITING = {
    "pyarrow": "pyarrow.table(gribnote.scan(path))",
    "polars": "polars.DataFrame(gribnote.scan(path))",
    "findings": "gribnote.scan(path).findings",
    "check": "gribnote.check(path)",
    "xarray": "xarray.open_datatree(path, engine='gribnote')",
}


def waiting_on_a_pipe(tmp_path, work, before=""):
    os.mkfifo(pipe := tmp_path / "pipe.grib2")
    client = work.split(".")[0]
    code = f"import sys, gribnote, {client}\npath = sys.argv[1]\n{before}\n{work}"
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    child = subprocess.Popen([sys.executable, "-c", code, pipe], **options)
    # This returns once the scan has opened the other end.
    return child, open(pipe, "wb")


@pytest.mark.parametrize("work", WAITING)
def test_ctrl_c_stops_it(tmp_path, work):
    handler = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    child, pipe = waiting_on_a_pipe(tmp_path, WAITING[work], handler)
    with pipe:
        child.send_signal(signal.SIGINT)
        _, errors = child.communicate(timeout=60)
    assert child.returncode != 0 and "KeyboardInterrupt" in errors.splitlines()[-1], errors


@pytest.mark.parametrize("work", WAITING.keys() - {"xarray"})
def test_other_threads_go_on_meanwhile(tmp_path, work):
    # Only a thread that gets the GIL can feed the pipe that the scan waits on.
    os.mkfifo(pipe := tmp_path / "pipe.grib2")
    code = f"""
import sys, threading, time, gribnote, {WAITING[work].split(".")[0]}
path = sys.argv[1]
def feed():
    with open(path, "wb") as pipe:
        time.sleep(0.2)
        pipe.write(open(sys.argv[2], "rb").read())
threading.Thread(target=feed).start()
print(len({WAITING[work]}))
"""
    ran = python(code, pipe, write(tmp_path / "one.grib2", message()))
    assert ran.stdout.strip() == ("1" if work in ("pyarrow", "polars") else "0"), ran.stderr


SHRINKING = """
import faulthandler, mmap, os, sys, warnings
import gribnote, pyarrow
order, path, whole = sys.argv[1], sys.argv[2], open(sys.argv[2], "rb").read()
warnings.simplefilter("ignore")

def scan_while_it_shrinks():
    with open(path, "wb") as file:
        file.write(whole)
    scan = gribnote.scan(path, threads=1)
    reader = pyarrow.RecordBatchReader.from_stream(scan)
    reader.read_next_batch()
    os.truncate(path, 4096)
    reader.read_all()
    print(scan.findings[0].rule, flush=True)

if order == "before":
    faulthandler.enable()
scan_while_it_shrinks()
faulthandler.enable()
scan_while_it_shrinks()
if (child := os.fork()) == 0:
    scan_while_it_shrinks()
    os._exit(0)
assert os.waitpid(child, 0)[1] == 0

# A fault that is not gribnote's still reaches faulthandler, and still ends the process.
with open(path, "r+b") as file:
    mapped = mmap.mmap(file.fileno(), 4096)
    file.truncate(0)
    mapped[0]
"""


@pytest.mark.parametrize("order", ["before", "after"])
def test_a_shrinking_file_is_a_finding_beside_faulthandler_and_after_a_fork(tmp_path, order):
    ran = python(
        SHRINKING, order, write(tmp_path / "many.grib2", message() * 100_000), cwd=tmp_path
    )
    assert ran.stdout.split() == ["unreadable"] * 3, ran.stderr
    assert ran.returncode == -signal.SIGBUS
    assert ran.stderr.count("Fatal Python error: Bus error") == 1


def test_it_needs_neither_numpy_nor_eccodes():
    code = """
import sys
sys.modules.update(dict.fromkeys(["numpy", "eccodes", "pyarrow", "xarray"]))
import gribnote
print(gribnote.check(sys.argv[1]))
"""
    assert python(code, GFS).stdout == "[]\n"


def test_the_wheel_holds_the_native_program():
    import gribnote

    with open(PROGRAM, "rb") as program:
        assert program.read(2) != b"#!"
    for command in ([PROGRAM], [sys.executable, "-m", "gribnote"]):
        printed = subprocess.check_output([*command, "--version"], text=True)
        assert printed == f"gribnote {gribnote.__version__}\n"
