"""The installed wheel against real clients. See docs/python.md."""

import warnings

import pytest
from gribnote import GribnoteWarning


@pytest.fixture(autouse=True)
def findings_are_errors():
    """A test that does not expect a finding must not meet one."""

    with warnings.catch_warnings():
        warnings.simplefilter("error", GribnoteWarning)
        yield
