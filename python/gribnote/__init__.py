"""Fast inventory and data QA for GRIB1, GRIB2 and BUFR archives.

`scan` streams a record for each field to Arrow, `check` finds what is wrong, and
`xarray.open_datatree(inputs, engine="gribnote")` opens an archive as lazy cubes.
"""

from ._check import check
from ._findings import Finding, GribnoteWarning
from ._gribnote import Level, __version__
from ._scan import Scan, scan

__all__ = ["Finding", "GribnoteWarning", "Level", "Scan", "__version__", "check", "scan"]
