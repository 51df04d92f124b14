//! WXP's level keywords, as in `100-50mb`, and its numeric codes, as in `101,100050`.

use std::fmt;

use super::scale::Scale;
use super::text::{between, integers, nearest};
use crate::level::kind::Kind;
use crate::level::model::Shape;
use crate::level::{Level, LevelError, Surface};

/// What a keyword has in front of it. Each number is a multiple of a power of ten in SI units.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Alone,
    Number(i16),
    /// The bottom, then the top.
    Layer(i16),
}

pub(super) struct Keyword {
    pub(super) code: u8,
    pub(super) word: &'static str,
    pub(super) kind: Kind,
    pub(super) form: Form,
    pub(super) unit: &'static str,
}

const fn alone(code: u8, word: &'static str) -> Keyword {
    row(code, word, Kind::shared(code as u16), Form::Alone, "")
}

const fn row(code: u8, word: &'static str, kind: Kind, form: Form, unit: &'static str) -> Keyword {
    Keyword { code, word, kind, form, unit }
}

pub(super) static KEYWORDS: [Keyword; 39] = [
    alone(1, "sfc"),
    alone(4, "frz"),
    alone(5, "lcl"),
    alone(6, "mwnd"),
    alone(7, "trop"),
    alone(8, "top"),
    row(100, "mb", Kind::PRESSURE, Form::Number(2), "mb"),
    row(101, "mb", Kind::PRESSURE, Form::Layer(3), "10 mb"),
    row(102, "sl", Kind::SEA_LEVEL, Form::Alone, ""),
    row(103, "m", Kind::ALTITUDE, Form::Number(0), "m"),
    row(104, "m", Kind::ALTITUDE, Form::Layer(2), "100 m"),
    row(105, "m_ag", Kind::HEIGHT, Form::Number(0), "m"),
    row(106, "m_ag", Kind::HEIGHT, Form::Layer(2), "100 m"),
    row(107, "sig", Kind::SIGMA, Form::Number(-4), "1/10000"),
    row(108, "sig", Kind::SIGMA, Form::Layer(-2), "1/100"),
    row(109, "lev", Kind::HYBRID, Form::Number(0), ""),
    row(110, "lev", Kind::HYBRID, Form::Layer(0), ""),
    row(111, "cm_bg", Kind::SOIL_DEPTH, Form::Number(-2), "cm"),
    row(112, "cm_bg", Kind::SOIL_DEPTH, Form::Layer(-2), "cm"),
    row(113, "K", Kind::THETA, Form::Number(0), "K"),
    row(114, "K", Kind::THETA, Form::Layer(0), "K"),
    row(115, "", Kind::PRESSURE_ABOVE_GROUND, Form::Number(2), "mb"),
    row(116, "mb_ag", Kind::PRESSURE_ABOVE_GROUND, Form::Layer(2), "mb"),
    row(119, "eta", Kind::ETA, Form::Number(-4), "1/10000"),
    row(120, "eta", Kind::ETA, Form::Layer(-2), "1/100"),
    alone(200, "whole"),
    alone(204, "top_frz"),
    alone(212, "lcld_bot"),
    alone(213, "lcld_top"),
    alone(214, "lcld_lyr"),
    alone(222, "mcld_bot"),
    alone(223, "mcld_top"),
    alone(224, "mcld_lyr"),
    alone(232, "hcld_bot"),
    alone(233, "hcld_top"),
    alone(234, "hcld_lyr"),
    alone(242, "conv_bot"),
    alone(243, "conv_top"),
    alone(244, "conv_lyr"),
];

const GROUND: u8 = 1;
const PRESSURE_LAYER: u8 = 101;
const PRESSURE_ABOVE_GROUND: u8 = 115;
/// As the bottom of a pressure layer: the ground.
const FROM_GROUND: i64 = 190;
/// Added to the depth of a parcel's layer, as the bottom of a pressure layer.
const FROM_PARCEL: i64 = 200;
const MILLIBARS: Scale = Scale::power(2);
const TENS_OF_MILLIBARS: Scale = Scale::power(3);
const MOST_NUMBER: i64 = 99_999;
/// A layer's code has three digits for each bound.
const LAYER_BASE: i64 = 1000;

/// A type and a level, which print as `101,100050`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WxpCode(u8, i64);

impl fmt::Display for WxpCode {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{},{}", self.0, self.1)
    }
}

/// A keyword with its numbers, which prints as `100-50mb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wxp {
    code: WxpCode,
    is_sounding: bool,
}

impl fmt::Display for Wxp {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let WxpCode(code, number) = self.code;
        let Some(Keyword { word, form, .. }) = keyword(code) else {
            return out.write_str(if self.is_sounding { "snd" } else { "none" });
        };
        match form {
            Form::Alone if number == 0 => out.write_str(word),
            Form::Alone => write!(out, "{word}[{number}]"),
            Form::Number(_) => write!(out, "{number}{word}"),
            Form::Layer(_) => write!(out, "{}-{}{word}", number / LAYER_BASE, number % LAYER_BASE),
        }
    }
}

fn keyword(code: u8) -> Option<&'static Keyword> {
    KEYWORDS.iter().find(|row| row.code == code)
}

impl Level {
    /// WXP's keyword, if one holds the level exactly. [`Self::NONE`] is `none`.
    pub(crate) fn wxp(&self) -> Option<Wxp> {
        let is_sounding = self.surfaces[0] == Some(Surface::bare(Kind::SOUNDING));
        Some(Wxp { code: self.wxp_code()?, is_sounding })
    }

    /// WXP's type and level, if they hold the level exactly.
    pub(crate) fn wxp_code(&self) -> Option<WxpCode> {
        match self.surfaces {
            [None | Some(Surface { kind: Kind::SOUNDING, .. }), None] => Some(WxpCode(0, 0)),
            [Some(Surface { kind: Kind::PARCEL_GROUND, value }), None] => {
                Some(WxpCode(GROUND, MILLIBARS.whole(value?, 1..=MOST_NUMBER)?))
            }
            [Some(first), Some(second)] if first.kind != second.kind => {
                layer_from_ground(first, second).or_else(|| layer_from_ground(second, first))
            }
            _ => {
                let (kind, shape) = self.shape()?;
                KEYWORDS.iter().filter(|row| row.kind == kind).find_map(|row| store(row, shape))
            }
        }
    }
}

fn store(row: &Keyword, shape: Shape) -> Option<WxpCode> {
    let number = match (row.form, shape) {
        (Form::Alone, Shape::Bare) => 0,
        (Form::Number(power), Shape::At(value)) => {
            Scale::power(power).whole(value, 0..=MOST_NUMBER)?
        }
        (Form::Layer(power), Shape::Layer { top, bottom }) => {
            let end = if row.code == PRESSURE_LAYER { FROM_GROUND } else { LAYER_BASE };
            let bound = |value| Scale::power(power).whole(value, 0..=end - 1);
            bound(bottom)? * LAYER_BASE + bound(top)?
        }
        _ => return None,
    };
    Some(WxpCode(row.code, number))
}

fn layer_from_ground(ground: Surface, top: Surface) -> Option<WxpCode> {
    let bottom = match (ground.kind, top.kind) {
        (Kind::GROUND, Kind::PRESSURE) => FROM_GROUND,
        (Kind::PARCEL_GROUND, Kind::PRESSURE) => {
            FROM_PARCEL
                + TENS_OF_MILLIBARS.whole(ground.value?, 0..=LAYER_BASE - FROM_PARCEL - 1)?
        }
        _ => return None,
    };
    let top = TENS_OF_MILLIBARS.whole(top.value?, 0..=FROM_GROUND - 1)?;
    Some(WxpCode(PRESSURE_LAYER, bottom * LAYER_BASE + top))
}

fn decode(WxpCode(code, number): WxpCode) -> Option<Level> {
    if (code, number) == (0, 0) {
        return Some(Level::NONE);
    }
    let row = keyword(code)?;
    match (row.form, number) {
        (Form::Alone, 0) => Some(Level::at(row.kind, None)),
        (Form::Alone, 1..=MOST_NUMBER) if code == GROUND => {
            Some(Level::at(Kind::PARCEL_GROUND, MILLIBARS.value(number)))
        }
        (Form::Number(power), 0..=MOST_NUMBER) => {
            Some(Level::at(row.kind, Scale::power(power).value(number)))
        }
        (Form::Layer(power), 0..) if number < LAYER_BASE * LAYER_BASE => {
            let mut bounds = [number / LAYER_BASE, number % LAYER_BASE];
            bounds.sort_unstable();
            if code == PRESSURE_LAYER && bounds[1] >= FROM_GROUND {
                return decode_layer_from_ground(bounds);
            }
            let values = bounds.map(|bound| Scale::power(power).value(bound));
            Some(Level::between(row.kind, values).canonical())
        }
        _ => None,
    }
}

fn decode_layer_from_ground([top, bottom]: [i64; 2]) -> Option<Level> {
    let ground = match (top, bottom) {
        (..FROM_GROUND, FROM_GROUND) => Surface::bare(Kind::GROUND),
        (..FROM_GROUND, FROM_PARCEL..) => {
            Surface::new(Kind::PARCEL_GROUND, TENS_OF_MILLIBARS.value(bottom - FROM_PARCEL))
        }
        _ => return None,
    };
    Some(Level::new(Some(Surface::new(Kind::PRESSURE, TENS_OF_MILLIBARS.value(top))), Some(ground)))
}

/// The code of a keyword, which must be squashed.
fn code_of(text: &str) -> Option<WxpCode> {
    let number = |text: &str| text.parse::<u32>().ok().map(i64::from);
    let bound = |text| number(text).filter(|&bound| bound < LAYER_BASE);
    if text == "none" {
        return Some(WxpCode(0, 0));
    }
    if let Some(depth) = between(text, ["sfc[", "]"]) {
        return Some(WxpCode(GROUND, number(depth)?));
    }
    if let Some(difference) = text.strip_suffix("mb_ag").and_then(number) {
        return Some(WxpCode(PRESSURE_ABOVE_GROUND, difference));
    }
    KEYWORDS.iter().find_map(|row| {
        let numbers = between(text, ["", row.word])?;
        let number = match row.form {
            Form::Alone => numbers.is_empty().then_some(0)?,
            Form::Number(_) => number(numbers)?,
            Form::Layer(_) => {
                let (bottom, top) = numbers.split_once('-')?;
                bound(bottom)? * LAYER_BASE + bound(top)?
            }
        };
        Some(WxpCode(row.code, number))
    })
}

pub(super) fn read_keyword(text: &str) -> Option<Level> {
    if text == "snd" { Some(Level::at(Kind::SOUNDING, None)) } else { decode(code_of(text)?) }
}

pub(super) fn read(text: &str) -> Result<Level, LevelError> {
    read_keyword(text).ok_or_else(|| {
        let numbers = text.trim_end_matches(|letter: char| !letter.is_ascii_digit());
        let forms = KEYWORDS.iter().map(|row| match row.form {
            Form::Alone => row.word.to_owned(),
            _ => format!("{numbers}{}", row.word),
        });
        let mut near =
            nearest(text, forms.filter(|form| read_keyword(&form.to_lowercase()).is_some()));
        if near.is_empty() {
            near = ["sfc", "500mb", "2m_ag"].map(String::from).into();
        }
        LevelError::new(format!("`{text}` is not a WXP keyword with whole numbers in its range"))
            .suggesting(near.iter().map(|form| format!("wxp:{form}")))
    })
}

pub(super) fn read_code(text: &str) -> Result<Level, LevelError> {
    let level = match integers(text).as_deref() {
        Some(&[code]) => u8::try_from(code).ok().and_then(|code| decode(WxpCode(code, 0))),
        Some(&[code, number]) => u8::try_from(code).ok().and_then(|c| decode(WxpCode(c, number))),
        _ => None,
    };
    level.ok_or_else(|| {
        LevelError::new(format!("`{text}` is not a type and a level of WXP's table")).suggesting([
            "wxp-code:100,500",
            "wxp-code:101,100050",
            "wxp-code:1,0",
        ])
    })
}
