//! Advice for a name that is no column. Likeness of letters alone would mislead.

/// Other tools' words, and the columns that mean the same.
const SYNONYMS: &[(&str, &str)] = &[
    ("var variable parameter element varname", "`abbrev` or `shortName`"),
    ("description longname parametername", "`name`"),
    ("cfname cfvarname", "`shortName`"),
    ("unit parameterunits", "`units`"),
    ("file filename url", "`path`"),
    ("size bytes", "`length`"),
    ("record rec msg index", "`message`"),
    ("lev lvl plev pressure", "`level`"),
    ("ens ensemble mem ensemblemember", "`member`"),
    ("cycle run init inittime reftime basetime datetime analysis", "`reference_time` or `time`"),
    ("valid vt verf validity validitydatetime", "`valid_time`"),
    ("fhour fhr fh fxx ftime fcst forecast forecasthour lead leadtime", "`step`"),
    ("center", "`centre`"),
    (
        "idirectionincrementindegrees jdirectionincrementindegrees dxinmetres dyinmetres",
        "`dx` or `dy`",
    ),
    (
        "latitudeoffirstgridpointindegrees latitudeoflastgridpointindegrees",
        "`lat_min` or `lat_max`",
    ),
    (
        "longitudeoffirstgridpointindegrees longitudeoflastgridpointindegrees",
        "`lon_min` or `lon_max`",
    ),
    ("scaledvalueoffirstfixedsurface", "`value1` or `level:d`"),
    ("md5gridsection gridname", "`grid_id`"),
    ("resol", "`grid` or `grid_id`"),
    ("wmo wmoid stid stationid callsign", "`stations`"),
];

/// Words of a MARS request that select nothing.
const OTHERWISE: &[(&str, &str)] = &[
    ("area bbox", "use --area N/W/S/E"),
    ("stepunits", "a step takes its own unit, as in step=15m"),
    ("target", "name the output with -o"),
    ("values codedvalues", "--values gives min, max and mean, but no value is listed"),
];

/// Without the marks that differ between `short_name` and `shortName`.
fn letters(name: &str) -> String {
    name.chars()
        .filter(|letter| letter.is_alphanumeric())
        .take(64)
        .collect::<String>()
        .to_lowercase()
}

/// Whether one is the other with a slip of the fingers. In a short word, one other letter makes
/// another word.
fn slips(typed: &str, known: &str) -> Option<usize> {
    let distance = strsim::damerau_levenshtein(typed, known);
    let is_swap = strsim::levenshtein(typed, known) > distance;
    let most = match known.len().min(typed.len()) {
        0..3 => 0,
        3..5 => usize::from(is_swap || typed.len() != known.len()),
        5..9 => 1,
        _ => 2,
    };
    (distance <= most && typed.chars().next() == known.chars().next()).then_some(distance)
}

pub fn advice<'a>(typed: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    let plain = letters(typed);
    let listed = |table: &[(&str, &'static str)]| {
        table.iter().find(|(words, _)| words.split(' ').any(|word| word == plain)).map(|row| row.1)
    };
    let slip = || {
        let near = known.filter_map(|name| Some((slips(&plain, &letters(name))?, name)));
        let rank = |&(slips, name): &(usize, &str)| (slips, strsim::levenshtein(typed, name));
        near.min_by_key(rank).map(|(_, name)| format!("`{name}`"))
    };
    let meant = || listed(SYNONYMS).map(String::from).or_else(slip);
    listed(OTHERWISE).map(String::from).or_else(|| Some(format!("did you mean {}?", meant()?)))
}
