//! The keys of an expectation file, and the types of their values.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

pub type Item = Spanned<toml::Value>;
pub type Text = Spanned<String>;

#[derive(Deserialize)]
pub struct Versioned {
    pub version: Option<Spanned<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Version1 {
    #[serde(rename = "version")]
    _version: i64,
    #[serde(default)]
    pub cycles: Vec<Item>,
    pub bufr_window: Option<Text>,
    pub bufr_window_centred: Option<bool>,
    #[serde(default)]
    pub rules: BTreeMap<String, Text>,
    #[serde(default)]
    pub fields: Vec<Fields>,
    #[serde(default)]
    pub bufr: Vec<Bufr>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Version2 {
    #[serde(rename = "version")]
    _version: i64,
    #[serde(default)]
    pub rules: BTreeMap<String, Text>,
    #[serde(default)]
    pub feed: Vec<Spanned<Feed>>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Feed {
    pub name: Option<Text>,
    pub source: BTreeMap<String, Item>,
    pub grids: BTreeMap<String, Text>,
    pub cycles: Vec<Item>,
    pub weekdays: Vec<Item>,
    pub days: Vec<Item>,
    pub months: Vec<Item>,
    pub due: Option<Item>,
    pub retention: Option<Text>,
    pub overlaps: bool,
    pub bufr_window: Option<Text>,
    pub bufr_window_centred: Option<bool>,
    pub fields: Vec<Fields>,
    pub values: Vec<Values>,
    pub bufr: Vec<Bufr>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fields {
    pub parameters: Spanned<Vec<Text>>,
    pub statistic: Option<Text>,
    pub qualifier: Option<String>,
    pub extra: Option<Text>,
    pub grid: Option<Text>,
    pub levels: Vec<Item>,
    pub interval: Option<Text>,
    #[serde(default)]
    pub steps: Vec<Item>,
    #[serde(default)]
    pub members: Vec<Item>,
    #[serde(default)]
    pub cycles: Vec<Item>,
    #[serde(default)]
    pub optional: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Values {
    pub parameters: Spanned<Vec<Text>>,
    pub statistic: Option<Text>,
    pub qualifier: Option<String>,
    pub extra: Option<Text>,
    pub grid: Option<Text>,
    pub levels: Vec<Item>,
    pub range: Option<Spanned<Vec<f64>>>,
    pub least_peak: Option<f64>,
    pub missing: Option<Spanned<Vec<f64>>>,
    pub constant: Option<Text>,
    pub changes: Option<Text>,
    pub digest: Option<Text>,
    #[serde(default)]
    pub smooth: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bufr {
    pub category: Spanned<u8>,
    #[serde(rename = "type")]
    pub ncep_type: Option<String>,
    pub satellite: Option<u16>,
    pub instrument: Option<u16>,
    pub least_subsets: Option<u64>,
    #[serde(default)]
    pub cycles: Vec<Item>,
    #[serde(default)]
    pub stations: Vec<Text>,
    #[serde(default)]
    pub spare_stations: usize,
}
