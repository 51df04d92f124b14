"""`python -m gribnote` runs the program, also where its folder is not on the PATH."""

import importlib.metadata
import os
import sys

installed = importlib.metadata.files("gribnote") or []
program = next((file.locate() for file in installed if file.name == "gribnote"), None)
if program is None:
    sys.exit("gribnote: this installation lacks the program")
os.execv(str(program), ["gribnote", *sys.argv[1:]])
