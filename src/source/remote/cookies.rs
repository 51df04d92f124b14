//! The cookies that one object's redirects set. A login by redirect goes round in circles without them.

use reqwest::header::{HeaderMap, HeaderValue, SET_COOKIE};
use url::{Origin, Url};

const MOST_COOKIES: usize = 64;

/// Each goes back only to the very server that set it, whatever domain it claims.
#[derive(Default)]
pub struct Cookies(Vec<(Origin, String, String)>);

impl Cookies {
    pub fn keep(&mut self, from: &Url, headers: &HeaderMap) {
        for header in headers.get_all(SET_COOKIE).iter().filter_map(|header| header.to_str().ok()) {
            let pair = header.split(';').next().and_then(|pair| pair.trim().split_once('='));
            let Some((name, value)) = pair else { continue };
            self.0.retain(|(origin, known, _)| *origin != from.origin() || known != name);
            if self.0.len() < MOST_COOKIES {
                self.0.push((from.origin(), name.to_owned(), value.to_owned()));
            }
        }
    }

    pub fn header(&self, to: &Url) -> Option<HeaderValue> {
        let own = self.0.iter().filter(|(origin, ..)| *origin == to.origin());
        let pairs: Vec<_> = own.map(|(_, name, value)| format!("{name}={value}")).collect();
        HeaderValue::try_from(pairs.join("; ")).ok().filter(|header| !header.is_empty())
    }
}
