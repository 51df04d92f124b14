//! The qualifier in NCEP's GRIB1 extension for ensembles.

use super::threshold;
use crate::Decimal;
use crate::grib::edition1::{NcepEnsemble, Product, ibm_float};
use crate::grib::edition2::Limits;
use crate::record::identity::Part;

/// An IBM float has six digits or so.
fn limit(octets: &[u8]) -> Decimal {
    let text = format!("{:.5e}", ibm_float(octets)).replace('.', "");
    let (digits, power) = text.split_once('e').unwrap_or_default();
    Decimal::new(digits.parse().unwrap_or(0), power.parse().unwrap_or(0) - 5)
}

pub fn add(product: &Product<'_>, ensemble: NcepEnsemble<'_>, parts: &mut Vec<Part>) {
    match (ensemble.kind, ensemble.product_word()) {
        (2, _) => {
            parts.push(Part::text("perturbation", "negative").worded("negative perturbation"))
        }
        // The value is in GRIB2's words, so that the two editions can be compared.
        (4.., Some(word @ ("mean" | "std dev"))) => {
            parts.push(Part::text("derived", format!("ens {word}")).worded(word))
        }
        (4.., word) => parts.push(Part::phrase("derived", word.unwrap_or("ensemble"))),
        _ => {}
    }
    match (ensemble.kind, ensemble.product_word()) {
        (4, _) => parts.push(Part::integer("cluster", ensemble.identifier)),
        (..4, Some(word)) if ensemble.product > 2 => parts.push(Part::phrase("generated", word)),
        _ => {}
    }
    if let (191 | 192, Some((number, kind @ 1..=3, lower, upper))) =
        (product.number, ensemble.probability)
    {
        parts.push(Part::integer("of_parameter", number));
        parts.push(threshold::probability(Limits {
            kind: kind - 1,
            first: limit(lower),
            second: limit(upper),
        }));
    }
}
