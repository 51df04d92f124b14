"""Writes BUFR's tables A, B and D, each entry once for the run of versions that share it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from . import definitions, tsv

# WMO's table A, which ecCodes does not carry.
CATEGORIES = {
    0: "Surface data - land",
    1: "Surface data - sea",
    2: "Vertical soundings (other than satellite)",
    3: "Vertical soundings (satellite)",
    4: "Single level upper-air data (other than satellite)",
    5: "Single level upper-air data (satellite)",
    6: "Radar data",
    7: "Synoptic features",
    8: "Physical/chemical constituents",
    9: "Dispersal and transport",
    10: "Radiological data",
    11: "BUFR tables, complete replacement or update",
    12: "Surface data (satellite)",
    13: "Forecasts",
    14: "Warnings",
    20: "Status information",
    21: "Radiances (satellite measured)",
    22: "Radar (satellite) but not altimeter and scatterometer",
    23: "Lidar (satellite)",
    24: "Scatterometry (satellite)",
    25: "Altimetry (satellite)",
    26: "Spectrometry (satellite)",
    27: "Gravity measurement (satellite)",
    28: "Precision orbit (satellite)",
    29: "Space environment (satellite)",
    30: "Calibration datasets (satellite)",
    31: "Oceanographic data",
    32: "Lidar (ground-based)",
    101: "Image data (satellite)",
    255: "Other category",
}


def generate() -> None:
    """Write src/tables/data/bufr_*.tsv."""
    tsv.write(
        "bufr_categories",
        "BUFR table A: data categories.",
        "WMO Manual on Codes, volume I.2",
        "code name",
        CATEGORIES.items(),
    )
