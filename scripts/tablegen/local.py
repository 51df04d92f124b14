"""Local sections in ECMWF's manner: where their keys stand, and which MARS keys they give."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from . import conditions, definitions, language, tsv
from .conditions import ALWAYS, Case
from .language import Branch, Statement

# Keys that no MARS key shows, and that set a field apart or tell how to read another.
IDENTITY_KEYS = """
    end perturbationNumber numberOfForecastsInEnsemble referenceDate verifyingMonth forecastMonth
    localDecimalScaleFactor unitsDecimalScaleFactor thresholdIndicator lowerThreshold
    upperThreshold lowerThresholdValue upperThresholdValue suiteName experimentVersionNumber
    northernLatitudeOfDomain westernLongitudeOfDomain southernLatitudeOfDomain
    easternLongitudeOfDomain northLatitudeOfDomainOfTubing westLongitudeOfDomainOfTubing
    southLatitudeOfDomainOfTubing eastLongitudeOfDomainOfTubing clusteringDomain
    dimensionType dimensionNumber inputProcessIdentifier typeOfPostProcessing targetFcstSystem
    observationType varno reportType platform instrument observationDiagnostic dataSelection
    curvRadiusInMetres coordinate3Flag numberOfFrequencies projectClass
    timeOfForecast dateOfForecast
""".split()
# The code tables whose words a key shows, by their names in codes.tsv.
CODE_TABLES = {
    "grib2/crra_ci_suiteName.table": "crra_ci_suite",
    "grib2/crra_suiteName.table": "crra_suite",
    "grib2/destine_activity.table": "destine_activity",
    "grib2/destine_dataset.table": "destine_dataset",
    "grib2/destine_experiment.table": "destine_experiment",
    "grib2/destine_model.table": "destine_model",
    "grib2/destine_resolution.table": "destine_resolution",
    "grib2/destine_tilescheme.table": "destine_tilescheme",
    "grib2/dimensionType.table": "dimension_type",
    "grib2/lcwfv_suiteName.table": "lcwfv_suite",
    "grib2/tigge_suiteName.table": "tigge_suite",
    "mars/domain.96.table": "mars_domain",
    "mars/model.96.table": "mars_model",
}
SHARED_TABLES = {
    "common/c-1.table": "centre_letters",
    "common/c-11.table": "centre_letters",
    "mars/stream.table": "mars_stream",
    "mars/class.table": "mars_class",
}
FORMS = {"unsigned": "unsigned", "flags": "unsigned", "signed": "signed", "ascii": "text"}
FORMS |= {"ksec1expver": "text", "codetable": "unsigned"}
# A function of several keys that lie together: which of them is first, its form and its width.
JOINED = {"g2date": (0, "date", 4), "g1date": (1, "century_date", 6), "time": (0, "clock", 2)}
# What ecCodes computes, as the keys that gribnote works out.
COMPUTED = {
    r"(g1verificationdate|validity_date)\(dataDate,dataTime,endStep\)": "{endDate}",
    r"g1verificationdate\(dataDate,dataTime,startStep\)": "{startDate}",
    r"g1monthlydate\(verificationDate\)": "{verificationDate:month}",
    r"validity_time\(dataDate,dataTime,endStep\)": "{endTime}",
    r"validity_date\(.*FillupInHours,one\)": "{fillupDate}",
    r"validity_time\(.*FillupInHours,one\)": "{fillupTime}",
    r"g1fcperiod\(.*": "{forecastDays}",
    r"g1forecastmonth\(.*": "{marsForecastMonth}",
    r"g1step_range\(.*patch_precip_fp\)": "{laterStepRange}",
    r"g1day_of_the_year_date\(.*": "{dayOfTheYearDate}",
    r"evaluate\(verifyingMonth([/%])1000\)": r"{verifyingMonth\1 1000}",
    r"evaluate\(\((\w+)-(\w+)\)/3600\)": r"{\1-\2}",
    r"divdouble\((\w+),(\d+)\)": r"{\1:\2}",
    r"round\((\w+),1000\)": r"{\1}",
    r"from_scale_factor_scaled_value\(scaleFactorOf(Lower|Upper)Limit.*": r"{probability\1Limit}",
}
SPELLED_OUT = {
    "globalDomain": "g",
    "indexingTimeHHMM": "{indexingTime:04}",
    "quantile": "{perturbationNumber}:{numberOfForecastsInEnsemble}",
    "number": "{perturbationNumber}",
    "timespan": "{timeSpan}",
    "level": "{grib1Level}",
}
LABELS = {"marsClass", "marsType", "marsStream", "experimentVersionNumber"}

Guard = tuple[tuple[str, bool], ...]  # the conditions of the enclosing branches, with their outcome


@dataclass(frozen=True)
class Place:
    """How far a section has been read, in one case. A list may add so many octets an item."""

    case: Case = ()
    offset: int = 0
    after: str = ""


@dataclass
class Reading:
    """What one definition says."""

    slots: list[tuple[str, Place, int, str]] = field(default_factory=list)
    rules: list[tuple[Case, str, str]] = field(default_factory=list)
    constants: dict[str, str] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)
    meanings: dict[str, list[tuple[Guard, str]]] = field(default_factory=dict)

    def cases(self, guard: Guard) -> list[Case]:
        found = ALWAYS
        for condition, holds in guard:
            found = conditions.both(found, conditions.cases(condition, holds, self.constants))
        return found

    def walk(self, body: list[Statement], places: list[Place], guard: Guard = ()) -> list[Place]:
        """Reads statements from each place, and returns where they end, if that can be known."""
        for statement in body:
            if isinstance(statement, Branch):
                places = self.branch(statement, places, guard)
            else:
                places = self.statement(statement, places, guard)
        return places

    def branch(self, branch: Branch, places: list[Place], guard: Guard) -> list[Place]:
        arms = [(branch.then, True), (branch.otherwise, False)]
        if not any(holds_octets(body) for body, _ in arms):
            for body, holds in arms:
                self.walk(body, places, (*guard, (branch.condition, holds)))
            return places
        if not re.search("[=!]=", branch.condition):
            return []  # It asks whether a list is empty, and nothing of use follows a list.
        ends = []
        for body, holds in arms:
            arm = conditions.cases(branch.condition, holds, self.constants)
            starts = [replace(p, case=c) for p in places for c in conditions.both([p.case], arm)]
            ends += self.walk(body, starts, (*guard, (branch.condition, holds)))
        # Arms of one length meet again.
        if len({(end.offset, end.after) for end in ends}) == 1 < len(ends):
            shared = (test for test in ends[0].case if all(test in end.case for end in ends))
            return [replace(ends[0], case=tuple(shared))]
        return ends

    def statement(self, words: list[str], places: list[Place], guard: Guard) -> list[Place]:
        match words:
            case [form, "[", width, "]", _, "[", count, "]", *_] if form in FORMS:
                return [replace(p, after=f"{width}*{count}") for p in places if not p.after]
            case [form, "[", width, "]", key, *rest] if form in FORMS:
                self.defaults[key] = rest[1] if rest[:1] == ["="] else ""
                path = rest[0].strip("'\"").replace("[centre:l]", "96") if rest else ""
                form = (CODE_TABLES | SHARED_TABLES).get(path, FORMS[form])
                self.slots += [(key, place, int(width), form) for place in places]
                return [replace(place, offset=place.offset + int(width)) for place in places]
            case ["pad", _, "(", width, ")"]:
                return [replace(place, offset=place.offset + int(width)) for place in places]
            case ["padto" | "padtomultiple", *_] | [_, "list", *_]:
                return []
            case ["template" | "template_nofail", _, path]:
                return self.template(path.strip('"'), places, guard)
            case ["alias", name, "=", source, *_] if name.startswith("mars."):
                for inner, text in self.spellings(source):
                    self.rules += [(case, name[5:], text) for case in self.cases(guard + inner)]
            case ["unalias", name] if name.startswith("mars."):
                self.rules += [(case, name[5:], "") for case in self.cases(guard)]
            case ["alias", name, "=", source, *_]:
                self.slots += [(name, *slot[1:]) for slot in self.slots if slot[0] == source]
            case ["meta", name, function, "(", *rest] if function in JOINED:
                first, form, octets = JOINED[function]
                starts = [slot[1] for slot in self.slots if slot[0] == rest[2 * first]]
                self.slots += [(name, place, octets, form) for place in starts]
            case ["meta", name, *rest]:
                call = re.sub(r"\):.*", ")", "".join(rest))
                self.meanings.setdefault(name, []).append((guard, call))
            case ["constant" | "transient", name, "=", value, *rest] if rest[:1] in ([], [":"]):
                if re.fullmatch(r"""\d+|['"].*""", value):
                    self.constants[name] = value
                    self.meanings.setdefault(name, []).append((guard, value))
        return places

    def template(self, path: str, places: list[Place], guard: Guard) -> list[Place]:
        named = re.search(r"\[(\w+)(:s)?\]", path)
        if not named:
            return [] if "[" in path else self.walk(language.parse(path), places, guard)
        key = named[1]
        if named[2]:
            table = definitions.code_table(f"grib2/destine_{key}.table")
            names = {code: row[0] for code, row in table.items()}
        else:
            # Definition 192 could nest any two others, and is used with its defaults only.
            names = {int(self.defaults[key]): self.defaults[key]}
        paths = {code: path.replace(named[0], name) for code, name in names.items()}
        arms = {code: found for code, found in paths.items() if found in definitions.paths()}
        chain: list[Statement] = [] if named[2] else [["padto"]]
        for code, found in arms.items():
            chain = [Branch(f"{key} == {code}", language.parse(found), chain)]
        return self.walk(chain, places, guard)

    def spellings(self, key: str) -> list[tuple[Guard, str]]:
        """A key as text in which `{key}` stands for what gribnote reads, under each guard."""
        if key in SPELLED_OUT or key not in self.meanings:
            return [((), SPELLED_OUT.get(key, f"{{{key}}}"))]
        if any("ReferencePeriod" in meaning for _, meaning in self.meanings[key]):
            return [((), "{tailQuantile}")]
        return [
            (guard + inner, text)
            for guard, meaning in self.meanings[key]
            for inner, text in self.expanded(key, pattern(meaning))
        ]

    def expanded(self, key: str, text: str) -> list[tuple[Guard, str]]:
        for found in re.finditer(r"\{(\w+)(:month)?\}", text):
            if found[1] in self.meanings and found[1] != key:
                return [
                    (guard + inner, whole)
                    for guard, part in self.spellings(found[1])
                    for filled in [part.replace("}", (found[2] or "") + "}")]
                    for inner, whole in self.expanded(key, text.replace(found[0], filled))
                ]
        return [((), text)]


def pattern(meaning: str) -> str:
    if printed := re.fullmatch(r'sprintf\("(.*)",(.*)\)', meaning):
        keys = iter(printed[2].split(","))
        width = {"%.2d": ":02"}
        return re.sub(r"%[.\d]*\w", lambda m: f"{{{next(keys)}{width.get(m[0], '')}}}", printed[1])
    for call, text in COMPUTED.items():
        if found := re.fullmatch(call, meaning):
            return found.expand(text).replace(" ", "")
    assert "(" not in meaning, f"gribnote does not compute {meaning}"
    return meaning.strip("'\"")


def holds_octets(body: list[Statement]) -> bool:
    return any(
        holds_octets(statement.then + statement.otherwise)
        if isinstance(statement, Branch)
        else statement[0] in (*FORMS, "pad", "padto", "template")
        for statement in body
    )


def layouts() -> Iterator[tuple[str, int, Reading]]:
    """Each definition's family and number. Its offsets count from the octet after its number."""
    families = {"grib1/local.98": "grib1", "grib2/local.98": "grib2"}
    for found in definitions.matching(r"(grib1/local\.98|grib2/local\.(98|[a-z]+))\.(\d+)\.def"):
        family, reading = families.get(found[1], found[2]), Reading()
        # GRIB2 reads the labels before the definition, and GRIB1 within it.
        start = Place(offset=10 if family == "grib2" else 0)
        ends = reading.walk(language.parse(found[0]), [start])
        if family.startswith("grib"):
            reading.slots = [slot for slot in reading.slots if slot[0] not in LABELS]
            labels = ("class", "type", "stream", "expver")
            reading.rules = [r for r in reading.rules if r[1] not in labels or "{" not in r[2]]
        else:
            reading.slots = [
                ("projectClass", *slot[1:]) if slot[0] == "marsClass" else slot
                for slot in reading.slots
            ]
            reading.rules = [rule for rule in reading.rules if rule[1] != "class"]
            reading.slots += [("end", place, 0, "unsigned") for place in ends]
        reading.rules = [rule for rule in reading.rules if rule != ((), "domain", "g")]
        if int(found[3]):
            yield family, int(found[3]), reading


def streams() -> Iterator[tuple[int, int, Reading]]:
    """The rules for each stream and type."""
    streams, types = (
        {row[0]: code for code, row in definitions.code_table(f"mars/{name}.table").items()}
        for name in ("stream", "type")
    )
    for found in definitions.matching(r"mars/grib\.(\w+)\.(\w+)\.def"):
        if found[1] in streams and found[2] in types:
            reading = Reading()
            reading.walk(language.parse(found[0]), [])
            yield streams[found[1]], types[found[2]], reading


def generate() -> None:
    defined = sorted(layouts(), key=lambda layout: layout[:2])
    by_stream = sorted(streams(), key=lambda scope: scope[:2])
    scopes = defined + [(str(stream), kind, reading) for stream, kind, reading in by_stream]
    rules = [
        (scope, number, conditions.words(case), key, text)
        for scope, number, reading in scopes
        for case, key, text in reading.rules
    ]
    used = {key for rule in rules for key in re.findall(r"[A-Za-z]\w*", f"{rule[2]} {rule[4]}")}
    used |= {test[0] for *_, reading in defined for s in reading.slots for test in s[1].case}
    used = (used | set(IDENTITY_KEYS)) - {"anoffset"}
    slots = [
        (family, number, conditions.words(place.case), key, place.offset, place.after, width, form)
        for family, number, reading in defined
        for key, place, width, form in [("definition", Place(), 0, "unsigned"), *reading.slots]
        if key in used or key == "definition"
    ]
    tsv.write(
        "local_layouts",
        "Where the keys of a local definition stand, from the octet after its number.\n"
        "`after` adds the length of a list. A form that is no kind of number or text is a table.",
        definitions.SOURCE,
        "family definition conditions key offset after width form",
        dict.fromkeys(slots),
    )
    tsv.write(
        "mars_rules",
        "The MARS keys that a local definition, or a stream (scope) and type (number), sets.\n"
        "Rules apply in order, and an empty value takes the key away.",
        definitions.SOURCE,
        "scope number conditions key value",
        rules,
    )
