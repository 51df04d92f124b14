"""The numcodecs codec `gribnote`, which `gribnote references --codec gribnote` names."""

from typing import Any

import numpy as np
from numcodecs.abc import Codec  # type: ignore[import-untyped]
from numcodecs.compat import ensure_bytes, ndarray_copy  # type: ignore[import-untyped]

from . import _gribnote


class GribnoteCodec(Codec):  # type: ignore[misc]
    """Decodes the last field in a range of bytes that starts where its message does.

    With the `var` latitude or longitude, it gives the places of the field's points.
    """

    codec_id = "gribnote"

    def __init__(self, var: str = "values", dtype: str = "float32") -> None:
        self.var = var
        self.dtype = dtype

    def encode(self, buf: object) -> bytes:
        raise NotImplementedError("gribnote does not encode fields")

    def decode(self, buf: object, out: object = None) -> Any:
        values = np.asarray(_gribnote.decode(ensure_bytes(buf), self.var))
        return ndarray_copy(values.astype(self.dtype, copy=False), out)
