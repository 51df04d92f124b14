//! A bucket of one of the three stores: where its objects are, and how requests are signed.
//!
//! `object_store` obtains credentials and signs. Its own requests are not used, because it
//! refuses a whole listing for one unusual key, and hides the headers that retries depend on.

mod azure;
mod google;
mod profile;
mod s3;
mod store;

use std::io;
use std::sync::Arc;

pub use store::{Dialect, Store, encoded};

use super::transport::Transport;

/// `authority` is what stands between `://` and the key.
pub fn open(scheme: &str, authority: &str, transport: &Transport) -> io::Result<Arc<dyn Store>> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.$".contains(c);
    let (name, account) = match (scheme, authority.split_once('@')) {
        ("az" | "abfs" | "abfss", Some((container, account))) => (container, Some(account)),
        _ => (authority, None),
    };
    if name.trim_matches('.').is_empty() || !name.chars().all(is_plain) {
        return Err(io::Error::other("this is not the name of a bucket"));
    }
    Ok(match scheme {
        "s3" => Arc::new(s3::S3::open(name, transport)?),
        "gs" | "gcs" => Arc::new(google::Google::open(name, transport)?),
        _ => Arc::new(azure::Azure::open(name, account, transport)?),
    })
}
