//! Words for what sets a field apart from others of its parameter, level and time.
//!
//! They are wgrib2's wherever it has any, so that the `qualifier` column reads like an index.

use super::Field;
use super::details::Limits;
use crate::Decimal;
use crate::base::text::put;
use crate::grib::unsigned;
use crate::level::PercentG;
use crate::tables::codes::{Codes, ECMWF, NCEP};
use crate::tables::templates::Block;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// The kind of member and its number.
    Member,
    /// NCEP's older ensembles give a number to two members, one of them negative.
    NegativeMember,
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
    Quantile,
    Bands,
    Constituent,
    SizeAndWavelength,
    /// An index keeps an empty place for an aerosol that has neither.
    NoSize,
    /// The number of a source, mode, tile, partition, wave bin or the like.
    Parts,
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

    pub const OF_QUALIFIER: &[Self] = &[
        Self::NegativeMember,
        Self::Derived,
        Self::Cluster,
        Self::Probability,
        Self::SpatialProcessing,
        Self::Error,
        Self::Percentile,
        Self::Quantile,
        Self::Bands,
        Self::Constituent,
        Self::SizeAndWavelength,
        Self::Parts,
    ];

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
            Self::NegativeMember => {
                product.member().filter(|&(kind, _)| kind == 2 && centre == NCEP)?;
                out.push_str("negative perturbation");
            }
            Self::Derived => {
                out.push_str(derived(product.derived()?, cluster(field).is_some(), centre))
            }
            Self::Cluster => put!(out, "cluster={}", cluster(field)?),
            Self::Probability => probability(product.probability()?, out),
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
            Self::Quantile => {
                let (total, quantile) = product.block(Block::Quantile)?.split_at(2);
                put!(out, "quantile {}/{}", unsigned(quantile), unsigned(total));
            }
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
                size.inspect(|&size| interval("aerosol_size", size, out));
                wavelength.inspect(|&wavelength| interval("aerosol_wavelength", wavelength, out));
            }
            Self::NoSize => {
                let has_limits = [Block::AerosolSize, Block::Optical]
                    .iter()
                    .any(|&block| product.limits(block).is_some());
                product.block(Block::AerosolSize).filter(|_| !has_limits)?;
            }
            Self::Parts => parts(field, out)?,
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

fn probability(Limits { kind, first, second }: Limits, out: &mut String) {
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
fn interval(name: &str, Limits { kind, first, second }: Limits, out: &mut String) {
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

fn bands(field: &Field<'_>, out: &mut String) -> Option<()> {
    let (series, satellite, instrument, wave_number) = field.product.bands().next()?;
    put!(out, "sat=Sat {series} {satellite} Ins {instrument} ");
    let per_metre = wave_number.to_f64();
    match field.product.bands().count() {
        1 if per_metre > 1e4 => put!(out, "{:.2} um", 1e6 / per_metre),
        1 => put!(out, "{:.2} GHz", per_metre * 0.299_792_458),
        count => put!(out, "{count} bands from {} m-1", number(wave_number)),
    }
    Some(())
}

fn parts(field: &Field<'_>, out: &mut String) -> Option<()> {
    // A block, a name, and where its number stands: from the start, or if negative from the end.
    const NUMBERS: [(Block, &str, isize, usize); 13] = [
        (Block::Source, "source", 0, 1),
        (Block::Distribution, "mode", 2, 2),
        (Block::Tile, "tile", 3, 1),
        (Block::Tile, "attribute", 5, 1),
        (Block::GeneralisedTile, "tile", -17, 1),
        (Block::Partition, "partition", -2, 2),
        (Block::Wave, "direction", 0, 2),
        (Block::Wave, "frequency", 4, 2),
        (Block::RandomPatterns, "pattern", 0, 2),
        (Block::RandomPatterns, "scale", 4, 2),
        (Block::ReferencePeriod, "relation", 1, 1),
        (Block::VerificationScores, "score", 0, 2),
        (Block::Quality, "quality", 0, 1),
    ];
    let start = out.len();
    for (block, name, at, width) in NUMBERS {
        if let Some(octets) = field.product.block(block) {
            let at = at.rem_euclid(octets.len() as isize) as usize;
            put!(out, "{name}={} ", unsigned(&octets[at..][..width]));
        }
    }
    match field.product.limits(Block::WavePeriodRange) {
        Some(periods) => interval("period", periods, out),
        None if out.len() > start => _ = out.pop(),
        None => return None,
    }
    Some(())
}
