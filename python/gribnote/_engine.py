"""The xarray engine `gribnote`."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import DTypeLike, NDArray
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from . import _gribnote, _options
from ._findings import Finding, summary, warn
from ._options import Area, Levels, Paths, Where

ENDINGS = (".grib", ".grib1", ".grib2", ".grb", ".grb1", ".grb2")
COMPRESSED = ("", ".gz", ".bz2", ".xz", ".zst")


class LazyFields(BackendArray):
    """Fields that are read when they are indexed. Any thread may read, and it can be pickled."""

    def __init__(self, fields: _gribnote.Fields, shape: tuple[int, ...], dtype: DTypeLike) -> None:
        self.fields = fields
        self.shape = shape
        self.dtype = np.dtype(dtype)

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        support = indexing.IndexingSupport.OUTER
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)

    def _read(self, key: tuple[Any, ...]) -> NDArray[Any]:
        picks: list[tuple[int, int, int] | tuple[list[int]]] = []
        shape = []
        for indexes, length in zip(key, self.shape, strict=True):
            if isinstance(indexes, np.ndarray):
                picks.append((np.where(indexes < 0, indexes + length, indexes).tolist(),))
                shape.append(len(indexes))
            elif isinstance(indexes, slice):
                run = range(length)[indexes]
                picks.append((max(run.start, 0), run.step, len(run)))
                shape.append(len(run))
            else:
                picks.append((range(length)[indexes], 1, 1))
        return np.asarray(self.fields.read(picks, self.dtype == np.float64)).reshape(shape)


def variable(array: "_gribnote._Array", dtype: DTypeLike) -> xr.Variable:
    _, dimensions, attributes, contents = array
    names, shape = [name for name, _ in dimensions], tuple(length for _, length in dimensions)
    if not isinstance(contents, _gribnote.Fields):
        return xr.Variable(names, np.asarray(contents).reshape(shape), json.loads(attributes))
    lazy = LazyFields(contents, shape, dtype if contents.is_values else np.float64)
    chunks = dict.fromkeys(names, 1) | dict(dimensions[-contents.grid_rank :])
    encoding = {"preferred_chunks": chunks, "fields": contents.count}
    return xr.Variable(names, indexing.LazilyIndexedArray(lazy), json.loads(attributes), encoding)


class Archive:
    """The cubes of some inputs, each of which becomes a dataset when it is asked for."""

    def __init__(
        self,
        inputs: Any,
        *,
        where: Where | None = None,
        level: Levels | None = None,
        area: Area | None = None,
        squeeze: bool = True,
        dtype: DTypeLike = "float32",
        grib_tables: Paths | None = None,
        threads: int | None = None,
        drop_variables: str | Iterable[str] | None = None,
        mask_and_scale: bool = True,
        decode_times: Any = True,
        decode_timedelta: Any = None,
        decode_coords: Any = True,
        concat_characters: bool = True,
        use_cftime: bool | None = None,
    ) -> None:
        if np.dtype(dtype) not in (np.float32, np.float64):
            raise ValueError("dtype is float32 or float64")
        if decode_times is True and use_cftime is None:
            # Nanoseconds, xarray's default, reach neither past climates nor far projections.
            decode_times = xr.coders.CFDatetimeCoder(time_unit="s")
        self.dtype = dtype
        self.decoding = {
            "drop_variables": drop_variables,
            "mask_and_scale": mask_and_scale,
            "decode_times": decode_times,
            "decode_timedelta": decode_timedelta,
            "decode_coords": decode_coords,
            "concat_characters": concat_characters,
            "use_cftime": use_cftime,
        }
        scanner = _options.scanner(
            inputs, where, level, area, grib_tables=grib_tables, threads=threads
        )
        attributes, cubes, spelt, remarks = _gribnote.open(scanner, bool(squeeze))
        self.attributes: dict[str, Any] = json.loads(attributes)
        self.cubes = {name: (attributes, arrays) for name, attributes, arrays in cubes}
        self.findings = [Finding(*each) for each in spelt]
        if not cubes:
            reasons = "\n".join(filter(None, [summary(self.findings), *remarks]))
            names = _options.paths(inputs)
            is_missing = not any("://" in name or os.path.exists(name) for name in names)
            error = FileNotFoundError if is_missing else ValueError
            raise error(f"there is no field to open\n{reasons}".strip())
        warn(self.findings, remarks)

    def dataset(self, name: str, is_root: bool) -> xr.Dataset:
        own, arrays = self.cubes[name]
        variables, attributes, coordinates = xr.conventions.decode_cf_variables(
            {array[0]: variable(array, self.dtype) for array in arrays},
            (self.attributes if is_root else {}) | json.loads(own),
            **self.decoding,
        )
        variables = dict(variables)
        for key, each in variables.items():
            if each.dims == (key,):
                coordinates.add(key)
            elif "fields" not in each.encoding:
                # It is in memory anyway, and now shows when the dataset is printed.
                each.load()
        # xarray makes the indexes itself, if it is asked to.
        coords = xr.Coordinates({k: v for k, v in variables.items() if k in coordinates}, {})
        data = {key: each for key, each in variables.items() if key not in coordinates}
        return xr.Dataset(data, coords, attributes)

    def choose(self, group: str | None) -> str:
        """The name of the one cube that is meant."""
        name = (group or "").strip("/")
        if name in self.cubes:
            return name
        if not name and len(self.cubes) == 1:
            return next(iter(self.cubes))
        start = f"there is no cube {name}" if name else f"there are {len(self.cubes)} cubes"
        raise ValueError(
            f"{start}. Open all with xarray.open_datatree, or one with group=, level= or where=."
            f" They are: {', '.join(self.cubes)}"
        )

    def groups(self, group: str | None) -> dict[str, xr.Dataset]:
        if (group or "").strip("/") or len(self.cubes) == 1:
            return {"/": self.dataset(self.choose(group), is_root=True)}
        cubes = {f"/{name}": self.dataset(name, is_root=False) for name in self.cubes}
        return {"/": xr.Dataset(attrs=self.attributes)} | cubes


class GribnoteEngine(BackendEntrypoint):
    """Opens GRIB files, folders, patterns, URLs or saved references as lazy cubes.

    group: the name of one cube.
    where, level, area, grib_tables, threads: as in `gribnote.scan`.
    squeeze: whether a lone time, step, member or level is a scalar, as in cfgrib.
    dtype: of the values, float32 or float64.
    """

    description = "Open GRIB archives as lazy cubes, without an index and without ecCodes"
    supports_groups = True
    open_dataset_parameters = (
        "filename_or_obj",
        "drop_variables",
        "group",
        "where",
        "level",
        "area",
        "squeeze",
        "dtype",
        "grib_tables",
        "threads",
        "mask_and_scale",
        "decode_times",
        "decode_timedelta",
        "decode_coords",
        "concat_characters",
        "use_cftime",
    )

    def guess_can_open(self, filename_or_obj: object) -> bool:
        if not isinstance(filename_or_obj, str | os.PathLike):
            return False
        name = os.fsdecode(filename_or_obj).lower()
        return name.endswith(tuple(ending + packed for ending in ENDINGS for packed in COMPRESSED))

    def open_dataset(
        self, filename_or_obj: Any, *, group: str | None = None, **options: Any
    ) -> xr.Dataset:
        archive = open_archive(filename_or_obj, options)
        return archive.dataset(archive.choose(group), is_root=True)

    def open_groups_as_dict(
        self, filename_or_obj: Any, *, group: str | None = None, **options: Any
    ) -> dict[str, xr.Dataset]:
        return open_archive(filename_or_obj, options).groups(group)

    def open_datatree(self, filename_or_obj: Any, **options: Any) -> xr.DataTree:
        return xr.DataTree.from_dict(self.open_groups_as_dict(filename_or_obj, **options))


def open_archive(inputs: Any, options: Mapping[str, Any]) -> Archive:
    known = GribnoteEngine.open_dataset_parameters[1:]
    for name in options.keys() - known:
        hint = "; use where=" if name == "filter_by_keys" else f"; it takes {', '.join(known[:8])}"
        raise TypeError(f"the engine gribnote has no option {name}{hint}")
    return Archive(inputs, **options)
