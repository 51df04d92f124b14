//! Words for a failed request.
//!
//! The libraries' own messages quote the URL and the server's reply, and either may hold a
//! signature or a key. So only the status, the store's code or the innermost cause is passed on.

use std::error::Error;
use std::{io, iter};

use reqwest::StatusCode;

pub fn changed() -> io::Error {
    io::Error::other("the object changed while it was being read")
}

/// `code` is a store's own word for it, such as `ExpiredToken`.
pub fn of_status(status: StatusCode, code: Option<&str>) -> io::Error {
    use io::ErrorKind::{NotFound, Other, PermissionDenied, Unsupported};
    let (kind, hint) = match (status.as_u16(), code.unwrap_or_default()) {
        (_, "InvalidObjectState" | "BlobArchived") => {
            (Other, "; it is archived, so restore it first")
        }
        (_, "ExpiredToken" | "TokenRefreshRequired") => (Other, "; renew the credentials"),
        (_, "RequestTimeTooSkewed") => (Other, "; check this machine's clock"),
        (_, "NoSuchBucket" | "ContainerNotFound") => (Other, ""),
        (_, "PermanentRedirect") => (Other, "; the bucket is in another region, so set AWS_REGION"),
        (404 | 410, _) => (NotFound, ""),
        (401 | 403, _) => (PermissionDenied, "; check the credentials"),
        (416 | 501, _) => (Unsupported, ""),
        (300..=399, _) => (Other, " without saying where to go"),
        _ => (Other, ""),
    };
    let code = code.map(|code| format!(" ({code})")).unwrap_or_default();
    io::Error::new(kind, format!("the server answered {status}{code}{hint}"))
}

pub fn of_credentials(error: object_store::Error) -> io::Error {
    let text = error.to_string();
    let status = text.split_once("status code: ").and_then(|(_, rest)| rest.get(..3)?.parse().ok());
    let cause = status.map_or_else(|| of_transport(&error), |status| of_status(status, None));
    io::Error::other(format!("no credentials could be had: {cause}"))
}

pub fn of_transport(error: &(dyn Error + 'static)) -> io::Error {
    let innermost = iter::successors(Some(error), |&error| error.source()).last().unwrap_or(error);
    let text = innermost.to_string();
    let words = text.split(" (os error").next().unwrap_or_default().split_whitespace();
    let harmless =
        words.filter(|word| !word.contains(['?', '=', '@', '<']) && !word.contains("://"));
    io::Error::other(harmless.take(30).collect::<Vec<_>>().join(" "))
}

/// Whether waiting cannot help: a certificate is not trusted, or no host has the name.
pub fn will_last(error: &io::Error) -> bool {
    let text = error.to_string();
    ["certificate", "corrupt message", "not known", "No address associated"]
        .iter()
        .any(|words| text.contains(words))
}
