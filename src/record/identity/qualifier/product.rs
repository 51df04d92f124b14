//! The qualifier in GRIB2's product definition.

use super::threshold;
use crate::base::runs::duration_words;
use crate::grib::edition2::{Detail, Field, Limits, TimeRange, scaled, statistic_word};
use crate::grib::unsigned;
use crate::record::Value;
use crate::record::identity::Part;
use crate::tables::codes::NCEP;
use crate::tables::templates::Block;

/// A block, a name, and where its number stands: from the start, or if negative from the end.
type Number = (Block, &'static str, isize, usize);

const NUMBERS: [Number; 13] = [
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

const FURTHER_NUMBERS: [Number; 7] = [
    (Block::GeneralisedTile, "tile_type", 1, 2),
    (Block::Distribution, "distribution", 4, 2),
    (Block::Radionuclides, "transport_model", 0, 2),
    (Block::Radionuclides, "scenario", 4, 2),
    (Block::FocalStatistics, "neighbourhood", 0, 1),
    (Block::FocalStatistics, "focal_statistic", -16, 1),
    (Block::Section, "dimension_statistic", 2, 1),
];

/// The templates that have no block beyond the member and the interval.
fn is_plain(field: &Field<'_>) -> bool {
    matches!(field.product.template, 0 | 1 | 8 | 11)
}

fn add_numbers(numbers: &[Number], field: &Field<'_>, parts: &mut Vec<Part>) {
    for &(block, name, at, width) in numbers {
        if let Some(octets) = field.product.block(block) {
            let at = at.rem_euclid(octets.len() as isize) as usize;
            parts.push(Part::integer(name, unsigned(&octets[at..][..width]) as i64));
        }
    }
}

/// An interval, whose value is its one number if it is an equality.
fn interval(name: &'static str, wording: &str, limits: Limits) -> Part {
    const EQUAL: u8 = 11;
    let mut words = String::new();
    limits.write_interval(wording, &mut words);
    match limits.kind {
        EQUAL => Part { name, value: Value::Number(limits.first), words: Some(words) },
        _ => Part::text(name, &words[wording.len() + 1..]).worded(words),
    }
}

/// The parts that an index has words for, and the numbers of tiles, bins and the like.
pub fn of_template(field: &Field<'_>, parts: &mut Vec<Part>) {
    let product = field.product;
    if field.identification.centre == NCEP && matches!(product.member(), Some((2, _))) {
        parts.push(Part::text("perturbation", "negative").worded("negative perturbation"));
    }
    let phrase = |name, detail: Detail| Some(Part::phrase(name, detail.words(field)?.trim_end()));
    if is_plain(field) {
        return parts.extend(phrase("error", Detail::Error));
    }
    let numbered = |name, blocks: &[Block], detail: Detail| {
        Some(Part::integer(name, product.either(blocks)?[0]).worded(detail.words(field)?))
    };
    let quantile = |block: &[u8]| threshold::quantile(unsigned(&block[2..]), unsigned(&block[..2]));
    let constituent =
        |words: String| Some(Part::text("constituent", words.split_once('=')?.1).worded(&words));
    let within = |name, wording, block| Some(interval(name, wording, product.limits(block)?));
    let worded = [
        phrase("derived", Detail::Derived),
        numbered("cluster", &[Block::RectangularCluster, Block::CircularCluster], Detail::Cluster),
        product.probability().map(threshold::probability),
        phrase("spatial", Detail::SpatialProcessing),
        phrase("error", Detail::Error),
        numbered("percentile", &[Block::Percentile], Detail::Percentile),
        product.block(Block::Quantile).map(quantile),
        phrase("band", Detail::Bands),
        Detail::Constituent.words(field).and_then(constituent),
        within("size", "aerosol_size", Block::AerosolSize),
        within("wavelength", "aerosol_wavelength", Block::Optical),
    ];
    parts.extend(worded.into_iter().flatten());
    add_numbers(&NUMBERS, field, parts);
    parts.extend(within("period", "period", Block::WavePeriodRange));
}

/// The parts that an index leaves out.
pub fn add_further(field: &Field<'_>, parts: &mut Vec<Part>) {
    let product = field.product;
    if !is_plain(field) {
        add_numbers(&FURTHER_NUMBERS, field, parts);
        if let Some(Limits { kind: 9..=254, first, second }) = product.probability() {
            parts.push(Part::text("limits", format!("{first}..{second}")));
        }
        parts.extend(product.block(Block::ReferencePeriod).and_then(reference_parameters));
        parts.extend(product.block(Block::GeneralisedTile).and_then(tile_attributes));
    }
    if let Some([.., kind]) = field.post_processing() {
        parts.push(Part::integer("post_processing", kind));
    }
    parts.extend(generated(field));
    if let Some(interval) = product.interval().filter(|interval| interval.count() > 1) {
        parts.push(nested(&interval.ranges().collect::<Vec<_>>()));
    }
}

/// The percentiles of a shift of tails, and the like.
fn reference_parameters(block: &[u8]) -> Option<Part> {
    let listed = block[3..].chunks_exact(5).take(block[2].into());
    let values: Vec<_> = listed.filter_map(|item| Some(scaled(item).ok()?.1.to_string())).collect();
    (!values.is_empty()).then(|| Part::text("reference", values.join("/")))
}

fn tile_attributes(block: &[u8]) -> Option<Part> {
    let codes: Vec<_> = block[6..][..block[5].into()].iter().map(u8::to_string).collect();
    (!codes.is_empty()).then(|| Part::text("attributes", codes.join("+")))
}

/// The kinds of generating process (code table 4.3) that make a field another thing than the
/// plain analysis, forecast or observation beside it.
fn generated(field: &Field<'_>) -> Option<Part> {
    let words = match (field.product.process()?[0], field.identification.centre) {
        (3 | 11, _) => "bias corrected",
        (5, _) if field.product.probability_octets().is_none() => "probability forecast",
        (9, _) => "climatological",
        (10, _) => "probability weighted",
        (12 | 13, _) => "post-processed",
        (17, _) => "regression analysis",
        (18, _) => "forecast difference",
        (19, _) => "first guess",
        (20, _) => "analysis increment",
        (21, _) => "initialization increment",
        (23, _) => "anomaly",
        (192 | 194, NCEP) => return Some(Part::phrase("generated", Detail::Process.words(field)?)),
        (kind @ 192..=254, _) => return Some(Part::phrase("generated", format!("process={kind}"))),
        _ => return None,
    };
    Some(Part::phrase("generated", words))
}

/// Statistics within statistics, the outermost first: `avg of daily max`.
///
/// The steps give the outermost length. Months go by name, since their length varies.
fn nested(ranges: &[TimeRange]) -> Part {
    const DAY: i64 = 86_400;
    let worded = |(at, range): (usize, &TimeRange)| {
        let statistic = statistic_word(range.statistic)
            .map_or_else(|| format!("statistic {}", range.statistic), String::from);
        match (range.length.seconds_from(None), range.length.unit, range.length.count) {
            _ if at == 0 => statistic,
            (Some(DAY), ..) => format!("daily {statistic}"),
            (Some(length), ..) if (28 * DAY..=31 * DAY).contains(&length) => {
                format!("monthly {statistic}")
            }
            (Some(length), ..) => format!("{} {statistic}", duration_words(length)),
            (None, 3, 1) => format!("monthly {statistic}"),
            (None, 3, months) => format!("{months} months {statistic}"),
            (None, 4, years) => format!("{years} years {statistic}"),
            _ => statistic,
        }
    };
    Part::phrase("nested", ranges.iter().enumerate().map(worded).collect::<Vec<_>>().join(" of "))
}
