"""Turns the conditions of ecCodes' definitions into tests on numbers, such as `class=1|5`."""

import ast
import itertools

from . import definitions

Test = tuple[str, bool, tuple[int, ...]]  # key, whether it must match, values (none: any value)
Case = tuple[Test, ...]  # all of them hold
ALWAYS: list[Case] = [()]

SYNONYMS = {
    "marsClass": "class",
    "marsStream": "stream",
    "marsType": "type",
    "editionNumber": "edition",
    "grib2LocalSectionNumber": "localDefinitionNumber",
    "MTG2Switch": "era",
}
TABLES = {name: f"mars/{name}.table" for name in ("class", "stream", "type")}
# Comparisons that are not of one key with numbers, as tests of keys that gribnote works out.
REWRITTEN = {
    "MTG2Switch > 0": "era != 0",
    "MTG2Switch < 1": "era == 0",
    "defined(MTG2Switch)": "True",
    "defined(stattype)": "True",
    "defined(typeOfLevel)": "True",
    "is_one_of(stattype, 'moav', 'momn', 'momx', 'mosd')": "isMonthly == 1",
    "levtype == 'o2d'": "isOcean == 1",
    "levtype == 'o3d'": "isOcean == 1",
    "typeOfLevel == 'abstractSingleLevel'": "isAbstractLevel == 1",
    "startStep == endStep": "stepLength == 0",
    "startStep == endStep - 24": "stepLength == 24",
    "marsStream < 1024": "False",
    "modelName != 'unknown'": "defined(modelName)",
    "centre != 'ecmf'": "centre != 98",
}


def code(path: str, word: str) -> int:
    return next(code for code, row in definitions.code_table(path).items() if row[0] == word)


def both(first: list[Case], second: list[Case]) -> list[Case]:
    """The cases in which one of the first and one of the second hold."""
    cases = (tuple(dict.fromkeys(a + b)) for a, b in itertools.product(first, second))
    merged = (narrowed(case) for case in cases)
    return list(dict.fromkeys(case for case in merged if case is not None))


def narrowed(case: Case) -> Case | None:
    """The case with one test for each key; None if nothing can pass it."""
    tests = [test for test in case if not test[2]]
    for key in dict.fromkeys(test[0] for test in case if test[2]):
        wanted = [set(values) for name, must, values in case if name == key and must and values]
        refused = {v for name, must, values in case if name == key and not must for v in values}
        values = set.intersection(*wanted) - refused if wanted else refused
        if not values:
            return None
        tests.append((key, bool(wanted), tuple(sorted(values))))
    return tuple(tests)


def either(cases: list[Case]) -> list[Case]:
    """Folds alternatives that ask one key for different values."""
    if len({(len(case), *case[0][:2]) if case else () for case in cases}) == 1 and cases[0]:
        key, must, values = cases[0][0]
        if len(cases[0]) == 1 and must and values:
            return [((key, True, tuple(sorted({v for case in cases for v in case[0][2]}))),)]
    return cases


def cases(condition: str, holds: bool, constants: dict[str, str]) -> list[Case]:
    """The alternatives under which a condition holds, or fails."""
    node = ast.parse(condition, mode="eval").body
    if (text := ast.unparse(node)) in REWRITTEN:
        return cases(REWRITTEN[text], holds, constants)
    match node:
        case ast.Constant(value):
            return ALWAYS if bool(value) == holds else []
        case ast.UnaryOp(ast.Not(), operand):
            return cases(ast.unparse(operand), not holds, constants)
        case ast.BoolOp(operator, operands):
            parts = [cases(ast.unparse(operand), holds, constants) for operand in operands]
            if isinstance(operator, ast.And) != holds:
                return either([case for part in parts for case in part])
            found = ALWAYS
            for part in parts:
                found = both(found, part)
            return found
        case ast.Call(ast.Name("defined"), [ast.Name(key)]):
            return [((SYNONYMS.get(key, key), holds, ()),)]
        case ast.Compare(ast.Name(key), [ast.Eq() | ast.NotEq() as sign], [other]):
            key = SYNONYMS.get(key, key)
            value = ast.literal_eval(constants.get(ast.unparse(other), ast.unparse(other)))
            number = code(TABLES[key], value) if isinstance(value, str) else value
            return [((key, isinstance(sign, ast.Eq) == holds, (number,)),)]
    raise ValueError(f"no test stands for `{text}`")


def words(case: Case) -> str:
    return " ".join(
        f"{key}{'=' if must else '!='}{'|'.join(map(str, values)) or '*'}"
        for key, must, values in case
    )
