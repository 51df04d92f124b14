//! What the stores have in common.

use std::fmt::Display;
use std::io;
use std::time::Duration;

use object_store::client::{HttpClient, HttpConnector, HttpRequest};
use object_store::{ClientOptions, RetryConfig};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::source::remote::reply::Refusal;
use crate::source::remote::transport::{Transport, Trust};

/// How a store is asked for a listing.
#[derive(Clone, Copy)]
pub enum Dialect {
    S3,
    Azure,
}

pub trait Store: Send + Sync {
    /// The bucket's own URL, without a closing slash.
    fn root(&self) -> String;

    fn sign(&self, request: &mut HttpRequest, transport: &Transport) -> io::Result<()>;

    fn dialect(&self) -> Dialect {
        Dialect::S3
    }

    fn trust(&self) -> Trust {
        Trust::System
    }

    /// The region that requests go to now.
    fn region(&self) -> Option<String> {
        None
    }

    fn move_to(&self, _region: &str) {}

    /// Whether the refusal is of credentials that nobody asked to have used.
    fn may_go_unsigned(&self, _: &Refusal) -> bool {
        false
    }

    /// Signs nothing from now on.
    fn go_unsigned(&self) {}
}

/// A key or a query's value, as signatures need it.
pub fn encoded(text: &str) -> impl Display {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');
    utf8_percent_encode(text, ESCAPED)
}

pub fn is_true(setting: Option<String>) -> bool {
    setting
        .is_some_and(|text| ["1", "true", "on", "yes", "y"].contains(&text.to_lowercase().as_str()))
}

/// Refuses credentials that cannot stand in a header, on which the signers would panic.
pub fn check_printable<'a>(mut parts: impl Iterator<Item = &'a String>) -> io::Result<()> {
    match parts.all(|part| part.bytes().all(|byte| matches!(byte, b' '..=b'~'))) {
        true => Ok(()),
        false => Err(io::Error::other("the credentials hold a line end or another odd character")),
    }
}

/// The connections over which credentials are obtained.
#[derive(Debug)]
pub struct Connector(reqwest::Client);

impl Connector {
    pub fn new(transport: &Transport, trust: Trust) -> io::Result<Self> {
        // Fixed keys need no connection, so a machine without certificates must get this far.
        transport.pool(trust).or_else(|_| transport.pool(Trust::Nobody)).map(Self)
    }
}

impl HttpConnector for Connector {
    fn connect(&self, _: &ClientOptions) -> object_store::Result<HttpClient> {
        Ok(HttpClient::new(self.0.clone()))
    }
}

pub fn retry_config(transport: &Transport) -> RetryConfig {
    let mut config = RetryConfig {
        max_retries: 100,
        retry_timeout: transport.access.retry,
        ..RetryConfig::default()
    };
    config.backoff.max_backoff = Duration::from_secs(5);
    config
}
