"""Local inputs and outputs that take another program, or a signal that a shell may ignore."""

import signal
import subprocess

import pytest
from conftest import BINARY, gribnote, wait_until
from servers import SAMPLE, wide


@pytest.mark.parametrize("bits", [10, 12, 16])
def test_what_compress_writes_is_read(tmp_path, bits):
    # Noise after repeats fills the table and has it cleared.
    plain = (SAMPLE * 40 + wide(1)) * 2
    packed = subprocess.run(["compress", "-cf", f"-b{bits}"], input=plain, capture_output=True)
    (tmp_path / "a.Z").write_bytes(packed.stdout)
    gribnote("extract", tmp_path / "a.Z", "-o", tmp_path / "a")
    assert (tmp_path / "a").read_bytes() == plain


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_completes_no_output_though_it_ends_the_input_too(tmp_path, number):
    def heed_interrupts():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [BINARY, "extract", "-", "-o", tmp_path / "a"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, preexec_fn=heed_interrupts) as process:
        process.stdin.write(SAMPLE)
        wait_until(lambda: any(tmp_path.iterdir()))
        process.send_signal(number)
    assert process.returncode == -number and not any(tmp_path.iterdir())
