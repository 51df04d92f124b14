#!/usr/bin/env python3
"""Regenerate src/tables/data. Needs cargo, and the packages of scripts/requirements.txt."""

from tablegen import bufr, cf, codes, concepts, levels, local, parameters, templates

if __name__ == "__main__":
    for module in (bufr, cf, codes, concepts, levels, local, parameters, templates):
        module.generate()
