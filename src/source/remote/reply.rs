//! What a server's answer says: which bytes of which content follow, or why none do.

use std::io;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use chrono::{DateTime, NaiveDateTime};
use reqwest::header::{
    CONTENT_RANGE, CONTENT_TYPE, DATE, ETAG, LAST_MODIFIED, LOCATION, RETRY_AFTER,
};
use reqwest::{Response, StatusCode};
use tokio::runtime::Runtime;
use xxhash_rust::xxh3::xxh3_64;

use super::failure;
use super::host::Host;
use super::patience::Setback;

/// A store's code comes early, and reading a short page to its end keeps the connection.
const LONGEST_REFUSAL: usize = 16 << 10;

/// What tells one content of an object from another, as far as it is known.
#[derive(Clone, Default)]
pub struct Stamp {
    pub size: Option<u64>,
    pub tag: Option<String>,
    pub modified: Option<i64>,
}

/// Seconds since 1970, from the three forms that HTTP allows or the one of S3's listings.
fn seconds_of(date: &str) -> Option<i64> {
    let date = date.trim().replace(" UTC", " GMT");
    let zoned =
        DateTime::parse_from_rfc2822(&date).or_else(|_| DateTime::parse_from_rfc3339(&date));
    zoned.map(|time| time.timestamp()).ok().or_else(|| {
        let read = |form| NaiveDateTime::parse_from_str(&date, form).ok();
        let time = ["%A, %d-%b-%y %T GMT", "%a %b %e %T %Y"].into_iter().find_map(read)?;
        Some(time.and_utc().timestamp())
    })
}

impl Stamp {
    pub fn new(size: Option<u64>, tag: Option<&str>, date: Option<&str>) -> Self {
        let modified = date.and_then(seconds_of);
        // Listings and replies disagree on quoting the ETag.
        let tag = tag.map(|tag| tag.trim_start_matches("W/").trim_matches('"'));
        // A date that cannot be read still changes with the content.
        let tag = tag.filter(|tag| !tag.is_empty()).or(date.filter(|_| modified.is_none()));
        Self { size, tag: tag.map(String::from), modified: modified.filter(|&time| time != 0) }
    }

    pub fn version(&self) -> Option<u64> {
        let mark = self.tag.clone().or(self.modified.map(|seconds| seconds.to_string()))?;
        Some(xxh3_64(format!("{} {mark}", self.size.unwrap_or(0)).as_bytes()))
    }

    pub fn expect(&self, now: &Self) -> io::Result<()> {
        fn differ<T: PartialEq>(before: Option<T>, now: Option<T>) -> Option<bool> {
            Some(before? != now?)
        }
        let by_mark =
            differ(self.tag.as_ref(), now.tag.as_ref()).or(differ(self.modified, now.modified));
        match [by_mark, differ(self.size, now.size)].contains(&Some(true)) {
            true => Err(failure::changed()),
            false => Ok(()),
        }
    }
}

fn header(response: &Response, name: impl reqwest::header::AsHeaderName) -> Option<&str> {
    response.headers().get(name)?.to_str().ok()
}

/// An answer with content.
pub struct Reply {
    pub response: Response,
    pub host: Arc<Host>,
    pub stamp: Stamp,
    /// Where in the object the next byte belongs.
    pub offset: u64,
    pub is_partial: bool,
    /// Whether the store unpacks the object on the way, so that it differs from its listing.
    pub is_transcoded: bool,
    pub is_page: bool,
}

/// The first byte, and the whole size unless it is `*`, from `bytes 0-99/1000`.
fn content_range(text: &str) -> Option<(u64, Option<u64>)> {
    let (first, rest) = text.trim_start_matches(|c: char| !c.is_ascii_digit()).split_once('-')?;
    Some((first.parse().ok()?, rest.split_once('/').and_then(|(_, size)| size.trim().parse().ok())))
}

impl Reply {
    pub fn new(response: Response, host: Arc<Host>) -> io::Result<Self> {
        let is_partial = response.status() == StatusCode::PARTIAL_CONTENT;
        let (offset, size) = match is_partial {
            true => header(&response, CONTENT_RANGE).and_then(content_range).ok_or_else(|| {
                io::Error::new(io::ErrorKind::Unsupported, "the server sent a part, and not which")
            })?,
            false => (0, response.content_length()),
        };
        let stamp = Stamp::new(size, header(&response, ETAG), header(&response, LAST_MODIFIED));
        let is_transcoded = header(&response, "x-goog-stored-content-encoding") == Some("gzip")
            && header(&response, "content-encoding") != Some("gzip")
            || header(&response, "warning").is_some_and(|warning| warning.starts_with("214"));
        let is_page = header(&response, CONTENT_TYPE).is_some_and(|kind| kind.contains("html"));
        Ok(Self { response, host, stamp, offset, is_partial, is_transcoded, is_page })
    }
}

/// An answer without the content.
pub struct Refusal {
    pub status: StatusCode,
    pub code: Option<String>,
    pub region: Option<String>,
    pub location: Option<String>,
    asked: Option<Duration>,
}

fn retry_after(response: &Response) -> Option<Duration> {
    let text = header(response, RETRY_AFTER)?.trim();
    let seconds = text.parse().ok().or_else(|| {
        // The server's own clock makes the pause right even if ours differs.
        let own = || Some(SystemTime::UNIX_EPOCH.elapsed().ok()?.as_secs() as i64);
        let now = header(response, DATE).and_then(seconds_of).or_else(own)?;
        u64::try_from(seconds_of(text)? - now).ok()
    })?;
    Some(Duration::from_secs(seconds))
}

impl Refusal {
    pub fn new(mut response: Response, runtime: &Runtime) -> Self {
        let mut page = Vec::new();
        runtime.block_on(async {
            while page.len() < LONGEST_REFUSAL
                && let Ok(Some(chunk)) = response.chunk().await
            {
                page.extend_from_slice(&chunk);
            }
        });
        let page = String::from_utf8_lossy(&page);
        // Only a plain word is passed on, since the rest may repeat a secret of the request.
        let word = |name: &str, element: &str, allowed: fn(char) -> bool| {
            let in_page = || Some(page.split_once(element)?.1.split_once('<')?.0);
            let is_plain = |word: &&str| (1..64).contains(&word.len()) && word.chars().all(allowed);
            header(&response, name).or_else(in_page).filter(is_plain).map(String::from)
        };
        let status = response.status();
        let location = response.headers().get(LOCATION).filter(|_| status.is_redirection());
        Self {
            status,
            code: word("x-ms-error-code", "<Code>", |c| c.is_ascii_alphabetic() || c == '.'),
            region: word("x-amz-bucket-region", "<Region>", |c| {
                c.is_ascii_alphanumeric() || c == '-'
            }),
            location: location.map(|url| String::from_utf8_lossy(url.as_bytes()).into_owned()),
            asked: retry_after(&response),
        }
    }

    pub fn setback(self, host: Arc<Host>) -> Setback {
        let error = failure::of_status(self.status, self.code.as_deref());
        let is_passing = matches!(self.status.as_u16(), 408 | 429 | 500 | 502..=504 | 507..)
            || self.code.as_deref() == Some("RequestTimeout");
        if is_passing {
            return Setback::Passing { error, host, asked: self.asked };
        }
        host.note_answer();
        Setback::Lasting(error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_read_in_every_form() {
        for date in [
            "Sun, 06 Nov 1994 08:49:37 GMT",
            "Sun, 6 Nov 1994 08:49:37 UTC",
            "Sunday, 06-Nov-94 08:49:37 GMT",
            "Sun Nov  6 08:49:37 1994",
            "1994-11-06T08:49:37.000Z",
        ] {
            assert_eq!(seconds_of(date), Some(784_111_777), "{date}");
        }
        let odd = |date| Stamp::new(Some(1), None, Some(date)).version();
        assert!(odd("yesterday").is_some() && odd("yesterday") != odd("today"));
    }
}
