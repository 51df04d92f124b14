"""What is wrong with an input, and the warning that keeps it from going unseen."""

import os
import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from types import FrameType

# A finding as the module gives it.
Spelt = tuple[str, str | None, int, str, str, str, str]

MOST_SHOWN = 10
PASSED_OVER = (f"{os.sep}gribnote{os.sep}_", f"{os.sep}xarray{os.sep}")


@dataclass(frozen=True)
class Finding:
    """A fault at a place in an input. It prints as `PATH: byte N: RULE: what is wrong`."""

    path: str
    entry: str | None
    offset: int
    rule: str
    severity: str
    detail: str
    line: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self.line


class GribnoteWarning(UserWarning):
    """Something was damaged, left out or may be misread. `findings` has all that it tells of."""

    def __init__(self, message: str, findings: Sequence[Finding] = ()) -> None:
        super().__init__(message)
        self.findings = list(findings)


def summary(findings: Sequence[Finding]) -> str:
    lines = [str(finding) for finding in findings[:MOST_SHOWN]]
    if len(findings) > MOST_SHOWN:
        lines.append(f"and {len(findings) - MOST_SHOWN} more findings")
    return "\n".join(lines)


def warn(findings: Sequence[Finding], remarks: Sequence[str]) -> None:
    """Warns in the name of the user's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and any(part in frame.f_code.co_filename for part in PASSED_OVER):
        frame, level = frame.f_back, level + 1
    if findings:
        warnings.warn(GribnoteWarning(summary(findings), findings), stacklevel=level)
    for remark in remarks:
        warnings.warn(GribnoteWarning(remark), stacklevel=level)
