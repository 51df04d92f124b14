//! Words for a failed request.
//!
//! The libraries' own messages quote the URL and the server's reply, and either may hold a
//! signature or a key. So only the status, or the innermost cause, is passed on.

use std::error::Error;
use std::{io, iter};

use reqwest::StatusCode;

pub fn changed() -> io::Error {
    io::Error::other("the object changed while it was being read")
}

pub fn of_status(status: StatusCode) -> io::Error {
    let (kind, hint) = match status.as_u16() {
        404 => (io::ErrorKind::NotFound, ""),
        401 | 403 => {
            (io::ErrorKind::PermissionDenied, "; check the credentials in the environment")
        }
        // The range was inside the object when it was listed.
        416 => (io::ErrorKind::Unsupported, "; the object changed while it was being read"),
        _ => (io::ErrorKind::Other, ""),
    };
    io::Error::new(kind, format!("the server answered {status}{hint}"))
}

pub fn of_store(error: object_store::Error) -> io::Error {
    let text = error.to_string();
    let status = text.split_once("status code: ").and_then(|(_, rest)| rest.get(..3)?.parse().ok());
    match (&error, status) {
        (object_store::Error::NotFound { .. }, _) => of_status(StatusCode::NOT_FOUND),
        (_, Some(status)) => of_status(status),
        _ if matches!(error, object_store::Error::NotSupported { .. })
            || text.contains("non-partial") =>
        {
            io::Error::new(io::ErrorKind::Unsupported, "the server stopped serving byte ranges")
        }
        _ if text.contains("redirect without LOCATION") => {
            io::Error::other("the bucket is in another region; set AWS_REGION")
        }
        _ => of_transport(&error),
    }
}

pub fn of_transport(error: &(dyn Error + 'static)) -> io::Error {
    let innermost = iter::successors(Some(error), |&error| error.source()).last().unwrap_or(error);
    let text = innermost.to_string();
    let words = text.split(" (os error").next().unwrap_or_default().split_whitespace();
    let harmless =
        words.filter(|word| !word.contains(['?', '=', '@', '<']) && !word.contains("://"));
    io::Error::other(harmless.take(30).collect::<Vec<_>>().join(" "))
}
