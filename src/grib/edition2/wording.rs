//! Words for what sets a field apart from others of its parameter, level and time.
//!
//! They are wgrib2's wherever it has any, so that the `qualifier` column reads like an index.

use super::Field;
use super::details::{Band, Limits};
use crate::Decimal;
use crate::base::text::put;
use crate::level::PercentG;
use crate::tables::codes::{Codes, ECMWF, NCEP};
use crate::tables::templates::Block;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// The kind of member and its number.
    Member,
    Derived,
    Cluster,
    Probability,
    /// Which of how many probabilities it is.
    ProbabilityNumber,
    SpatialProcessing,
    PostProcessing,
    Process,
    /// The part of `Process` that makes it another quantity.
    Error,
    Percentile,
    Bands,
    Constituent,
    SizeAndWavelength,
    /// An index keeps an empty place for an aerosol that has neither.
    NoSize,
    TimeSignificance,
}

fn number(value: Decimal) -> PercentG {
    PercentG(value.to_f64())
}

impl Detail {
    /// What `wgrib2 -s` prints after the time, in its order.
    pub const OF_INDEX: &[Self] = &[
        Self::Member,
        Self::Derived,
        Self::Cluster,
        Self::Probability,
        Self::ProbabilityNumber,
        Self::SpatialProcessing,
        Self::PostProcessing,
        Self::Process,
        Self::Percentile,
        Self::Bands,
        Self::Constituent,
        Self::SizeAndWavelength,
        Self::NoSize,
        Self::TimeSignificance,
    ];

    /// The detail's words, if the field has it.
    pub fn words(self, field: &Field<'_>) -> Option<String> {
        let mut words = String::new();
        self.write(field, &mut words).map(|()| words)
    }

    /// Appends those of the details that the field has, parted by `separator`.
    pub fn write_all(details: &[Self], field: &Field<'_>, separator: &str, out: &mut String) {
        let start = out.len();
        for detail in details {
            let before = out.len();
            if before > start {
                out.push_str(separator);
            }
            if detail.write(field, out).is_none() {
                out.truncate(before);
            }
        }
    }

    fn write(self, field: &Field<'_>, out: &mut String) -> Option<()> {
        let (product, centre) = (&field.product, field.identification.centre);
        match self {
            Self::Member => match product.member()? {
                (0, _) => out.push_str("ENS=hi-res ctl"),
                (1, _) => out.push_str("ENS=low-res ctl"),
                (2, member) => put!(out, "ENS=-{member}"),
                (3, member) => put!(out, "ENS=+{member}"),
                (4, member) => put!(out, "MM-ENS={member}"),
                // ECMWF leaves the kind unset, and numbers its control 0.
                (255, 0) if centre == ECMWF && product.has_ensemble_size() => {
                    out.push_str("ENS=low-res ctl")
                }
                (255, member) if centre == ECMWF && product.has_ensemble_size() => {
                    put!(out, "ENS=+{member}")
                }
                (192, member) if centre == NCEP => put!(out, "ENS={member}"),
                (kind, member) => put!(out, "ENS=? table4.6={kind} pert={member}"),
            },
            Self::Derived => {
                out.push_str(derived(product.derived()?, cluster(field).is_some(), centre))
            }
            Self::Cluster => put!(out, "cluster={}", cluster(field)?),
            Self::Probability => product.probability()?.write_probability(out),
            Self::ProbabilityNumber => {
                let octets = product.probability_octets()?;
                put!(out, "prob fcst {}/{}", octets[0], octets[1]);
            }
            Self::SpatialProcessing => spatial(product.block(Block::SpatialProcessing)?, out),
            Self::PostProcessing => {
                put!(out, "post_processing={}", product.block(Block::PostProcessing)?[4])
            }
            Self::Process => match product.process()?[0] {
                5 => out.push_str("probability forecast"),
                9 => out.push_str("climatological"),
                192 if centre == NCEP => out.push_str("Confidence Indicator"),
                194 if centre == NCEP => out.push_str("Neighborhood Probability"),
                kind @ 192..=254 => put!(out, "process={kind}"),
                _ => Self::Error.write(field, out)?,
            },
            Self::Error => {
                product
                    .process()
                    .filter(|[kind, ..]| matches!(kind, 6 | 7) || product.template == 7)?;
                out.push_str("analysis/forecast error");
            }
            Self::Percentile => put!(out, "{}% level", product.block(Block::Percentile)?[0]),
            Self::Bands => bands(field, out)?,
            Self::Constituent => {
                let code = product.constituent()?;
                out.push_str(if product.block(Block::Aerosol).is_some() {
                    "aerosol="
                } else {
                    "chemical="
                });
                // ECMWF used numbers of its own before the WMO's table existed.
                let is_private = centre == ECMWF && field.identification.table_version <= 4;
                match Codes::Constituent.word(code).filter(|_| !is_private) {
                    Some(name) => out.push_str(name),
                    None => put!(out, "{code}"),
                }
            }
            Self::SizeAndWavelength => {
                let [size, wavelength] =
                    [Block::AerosolSize, Block::Optical].map(|block| product.limits(block));
                size.or(wavelength)?;
                size.inspect(|size| size.write_interval("aerosol_size", out));
                wavelength.inspect(|band| band.write_interval("aerosol_wavelength", out));
            }
            Self::NoSize => {
                let has_limits = [Block::AerosolSize, Block::Optical]
                    .iter()
                    .any(|&block| product.limits(block).is_some());
                product.block(Block::AerosolSize).filter(|_| !has_limits)?;
            }
            Self::TimeSignificance => out.push_str(match field.identification.time_significance {
                0 | 1 => return None,
                2 => "type_reftime=verifying time of forecast",
                3 => "type_reftime=observation time",
                4 => "type_reftime=local time",
                _ => "type_reftime=unknown",
            }),
        }
        Some(())
    }

    /// A statistic of code table 4.10.
    pub fn statistic(code: u8) -> Option<&'static str> {
        let words = "ave,acc,max,min,last-first,RMS,StdDev,covar,first-last,ratio,\
                     standardized anomaly,summation,return period";
        match code {
            100 => Some("severity"),
            101 => Some("mode"),
            255 => Some("missing"),
            _ => words.split(',').nth(code.into()),
        }
    }
}

fn cluster(field: &Field<'_>) -> Option<u8> {
    field.product.either(&[Block::RectangularCluster, Block::CircularCluster]).map(|block| block[0])
}

fn derived(code: u8, of_cluster: bool, centre: u16) -> &'static str {
    const NCEP_WORDS: &str = "unwt mode all members,10% all members,50% all members,90% all members,\
        stat. weight for each members,percentile from climate distribution,\
        deviation of ens mean from daily climo,extreme forecast index,equally weighted mean,\
        5% all members,25% all members,75% all members,95% all members";
    let local = code.checked_sub(192).filter(|_| centre == NCEP);
    match (code, of_cluster) {
        (0, _) => "ens mean",
        (1, _) => "wt ens mean",
        (2, false) => "ens std dev",
        (2, true) => "cluster std dev",
        (3, false) => "normalized ens std dev",
        (3, true) => "normalized cluster std dev",
        (4, _) => "ens spread",
        (5, _) => "ens large anom index",
        (6, false) => "unwt ens mean",
        (6, true) => "unwt cluster mean",
        (7, _) => "25%-75% range",
        (8, _) => "min all members",
        (9, _) => "max all members",
        _ => local
            .and_then(|at| NCEP_WORDS.split(',').nth(at.into()))
            .unwrap_or("unknown derived fcst"),
    }
}

impl Limits {
    /// A probability of code table 4.9.
    pub fn write_probability(self, out: &mut String) {
        let Self { kind, first, second } = self;
        let (lower, upper) = (number(first), number(second));
        match kind {
            0 => put!(out, "prob <{lower}"),
            1 => put!(out, "prob >{upper}"),
            2 if first != second => put!(out, "prob >={lower} <{upper}"),
            2 | 5 => put!(out, "prob ={lower}"),
            3 => put!(out, "prob >{lower}"),
            4 => put!(out, "prob <{upper}"),
            6..=8 => put!(out, "prob {} normal", ["above", "near", "below"][usize::from(kind) - 6]),
            _ => put!(out, "prob ?? (code table 4.9={kind})"),
        }
    }

    /// An interval of code table 4.91.
    pub fn write_interval(self, name: &str, out: &mut String) {
        let Self { kind, first, second } = self;
        let signs = [
            ("<", ""),
            ("", ">"),
            (">=", ",<"),
            (">", ""),
            ("", "<"),
            ("<=", ""),
            ("", ">="),
            (">=", ",<="),
            (">=", ""),
            ("", "<="),
            (">", ",<="),
            ("=", ""),
        ];
        let Some(&(first_sign, second_sign)) = signs.get(usize::from(kind)) else {
            return put!(out, "{name} ??? code_table_4.91={kind}");
        };
        put!(out, "{name} ");
        for (sign, limit) in [(first_sign, first), (second_sign, second)] {
            if !sign.is_empty() {
                put!(out, "{sign}{}", number(limit));
            }
        }
    }
}

fn spatial(block: &[u8], out: &mut String) {
    let statistic = Detail::statistic(block[0]).filter(|_| block[0] != 255).unwrap_or("none");
    let methods =
        ["no", "bilinear", "bicubic", "nearest neighbor", "budget", "spectral", "neighbor-budget"];
    put!(out, "spatial {statistic}:");
    if let Some(method) =
        methods.get(usize::from(block[1])).or((block[1] == 255).then_some(&"missing"))
    {
        put!(out, "{method} interpolation");
    }
}

/// The satellite, the instrument, the wavelength or frequency, and the polarisation.
fn bands(field: &Field<'_>, out: &mut String) -> Option<()> {
    let all: Vec<Band> = field.product.bands().collect();
    let &(series, satellite, instrument, wave_number) = all.last()?;
    // The instrument's code is in the low 11 bits, and the polarisation in the high 3.
    let names = |band: &Band| {
        (Codes::Satellite.word(band.1 as u16), Codes::Instrument.word(band.2 as u16 & 0x7ff))
    };
    out.push_str("sat=");
    match names(&all[0]) {
        first if all.iter().any(|band| names(band) != first) => out.push_str("Multi-sat "),
        (satellite_name, instrument_name) => {
            match satellite_name {
                Some(name) => put!(out, "{name} "),
                None => put!(out, "Sat {series} {satellite} "),
            }
            match instrument_name {
                Some(name) => put!(out, "{name} "),
                None => put!(out, "Ins {instrument} "),
            }
        }
    }
    let numbers = || all.iter().map(|band| band.3.to_f64());
    let (least, most) = (numbers().reduce(f64::min)?, numbers().reduce(f64::max)?);
    let (micrometres, gigahertz) =
        (1e6 / wave_number.to_f64(), wave_number.to_f64() * 0.299_792_458);
    if least * 1.01 < most {
        put!(out, "{} bands: {} to {} m-1 ", all.len(), three_digits(least), three_digits(most));
    } else if 0.1 < micrometres && micrometres < 100.0 {
        put!(out, "{micrometres:.2} um ");
    } else if 1.0 < gigahertz && gigahertz < 1000.0 {
        put!(out, "{gigahertz:.2} GHz ");
    } else {
        put!(out, "{} m-1 ", three_digits(least));
    }
    out.push_str(match instrument >> 13 {
        _ if names(&all[0]).1.is_none() => "",
        kind if all.iter().any(|band| band.2 >> 13 != kind) => "mult.pol.",
        2 => "H pol.",
        3 => "V pol.",
        4 => "R. circ. pol.",
        5 => "L. circ. pol.",
        _ => "",
    });
    Some(())
}

/// As C's `%.3g`.
fn three_digits(number: f64) -> String {
    let text = format!("{number:.2e}");
    match text
        .split_once('e')
        .and_then(|(digits, power)| Some((digits, power.parse::<i32>().ok()?)))
    {
        Some((digits, power)) if !(-4..3).contains(&power) => {
            format!("{}e{power:+03}", digits.trim_end_matches('0').trim_end_matches('.'))
        }
        _ => text.parse::<f64>().unwrap_or(number).to_string(),
    }
}
