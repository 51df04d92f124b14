"""Parses ecCodes' definition language, as far as local sections and MARS keys use it."""

import functools
import re
from collections import deque
from dataclasses import dataclass

from . import definitions

TOKEN = re.compile(r"""#.*|"[^"]*"|'[^']*'|\w+(?:\.\w+)*|[=!<>]=|&&|\|\||\S""")
AS_PYTHON = {"is": "==", "isnot": "!=", "&&": "and", "||": "or", "!": "not", "class": "marsClass"}


@dataclass
class Branch:
    """An `if`, with its condition in Python's syntax."""

    condition: str
    then: "list[Statement]"
    otherwise: "list[Statement]"


Statement = Branch | list[str]


def bracketed(tokens: deque[str], closing: str) -> list[str]:
    """Takes what stands between the next token and the one that closes it."""
    opening, depth, inside = tokens.popleft(), 1, []
    while depth := depth + (tokens[0] == opening) - (tokens[0] == closing):
        inside.append(tokens.popleft())
    tokens.popleft()
    return inside


def block(tokens: deque[str]) -> list[Statement]:
    return statements(deque(bracketed(tokens, "}")))


def branch(tokens: deque[str]) -> Branch:
    tokens.popleft()
    condition = " ".join(AS_PYTHON.get(token, token) for token in bracketed(tokens, ")"))
    found = Branch(condition, block(tokens), [])
    if tokens and tokens[0] == "else":
        tokens.popleft()
        found.otherwise = block(tokens) if tokens[0] == "{" else [branch(tokens)]
    return found


def statements(tokens: deque[str]) -> list[Statement]:
    found: list[Statement] = []
    while tokens:
        if tokens[0] in ("if", "_if"):
            found.append(branch(tokens))
        elif tokens[0] == "include":
            tokens.popleft()
            found += parse(tokens.popleft().strip('"'))
        else:
            words = []
            while tokens and tokens[0] not in (";", "{"):
                words.append(tokens.popleft())
            if tokens and tokens[0] == "{":
                bracketed(tokens, "}")
            elif tokens:
                tokens.popleft()
            found += [words] if words else []
    return found


@functools.cache
def parse(path: str) -> list[Statement]:
    """A definition's statements, each as its words. The bodies of lists and concepts are cut."""
    tokens = TOKEN.findall(definitions.read(path))
    return statements(deque(token for token in tokens if not token.startswith("#")))
