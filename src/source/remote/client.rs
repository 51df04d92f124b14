//! The one HTTP client, and a store for each bucket.

use std::collections::HashMap;
use std::io;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use object_store::ObjectStore;
use object_store::http::HttpBuilder;
use object_store::path::Path;
use tokio::runtime::Runtime;
use url::{Host, Url};

use super::connection::{Connector, retry_config};
use super::{credentials, failure};

const LONGEST_SILENCE: Duration = Duration::from_secs(30);
const MOST_REDIRECTS: usize = 10;

pub struct Client {
    pub runtime: Runtime,
    pub http: reqwest::Client,
    pub requests: usize,
    may_ask_instance: bool,
    buckets: Mutex<HashMap<String, Arc<dyn ObjectStore>>>,
}

/// Where an object is: its store, its key there, and for a web server its whole URL.
#[derive(Clone)]
pub struct Address {
    pub store: Arc<dyn ObjectStore>,
    pub key: Path,
    pub web: Option<Url>,
}

/// Whether a URL points at the service that hands a cloud machine its credentials.
fn is_instance_metadata(url: &Url) -> bool {
    match url.host() {
        Some(Host::Ipv4(address)) => address.is_link_local(),
        Some(Host::Ipv6(address)) => {
            address.segments()[..2] == [0xfd00, 0xec2]
                || address.to_ipv4_mapped().is_some_and(|address| address.is_link_local())
        }
        Some(Host::Domain(name)) => {
            matches!(name.trim_end_matches('.'), "metadata" | "metadata.google.internal")
        }
        None => false,
    }
}

impl Client {
    pub fn new(requests: usize, may_ask_instance: bool) -> io::Result<Self> {
        // This fails only if the program that uses the library has chosen a provider already.
        #[allow(deprecated, reason = "ring builds quickly and runs nothing at start-up")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let runtime =
            tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()?;
        let redirects = reqwest::redirect::Policy::custom(|attempt| {
            match is_instance_metadata(attempt.url()) || attempt.previous().len() > MOST_REDIRECTS {
                true => attempt.stop(),
                false => attempt.follow(),
            }
        });
        let http = reqwest::Client::builder()
            .user_agent(concat!("gribnote/", env!("CARGO_PKG_VERSION")))
            .connect_timeout(Duration::from_secs(10))
            .read_timeout(LONGEST_SILENCE)
            .redirect(redirects)
            .http1_only()
            .build()
            .map_err(|error| failure::of_transport(&error))?;
        Ok(Self { runtime, http, requests, may_ask_instance, buckets: Mutex::default() })
    }

    pub fn address(&self, text: &str) -> io::Result<Address> {
        let (scheme, rest) = text.split_once("://").unwrap_or_default();
        let (scheme, connector) = (scheme.to_lowercase(), Connector(self.http.clone()));
        if scheme.starts_with("http") {
            let url = Url::parse(text).map_err(io::Error::other)?;
            if is_instance_metadata(&url) {
                return Err(io::Error::other("this is an instance metadata address, not data"));
            }
            // With the whole URL as its base, the store sends the path and query exactly as given.
            let builder = HttpBuilder::new().with_url(text).with_retry(retry_config());
            let store =
                builder.with_http_connector(connector).build().map_err(failure::of_store)?;
            return Ok(Address { store: Arc::new(store), key: Path::default(), web: Some(url) });
        }
        let (bucket, key) = rest.split_once('/').unwrap_or((rest, ""));
        let root = format!("{scheme}://{bucket}");
        let mut buckets = self.buckets.lock().unwrap_or_else(PoisonError::into_inner);
        let store = match buckets.get(&root) {
            Some(store) => store.clone(),
            None => credentials::store(&root, connector, self.may_ask_instance)
                .map_err(failure::of_store)?,
        };
        buckets.insert(root, store.clone());
        Ok(Address { store, key: Path::parse(key).map_err(io::Error::other)?, web: None })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn metadata_addresses_are_told_from_others_without_asking_them() {
        let judged =
            |host: &str| is_instance_metadata(&Url::parse(&format!("http://{host}/")).unwrap());
        assert!(
            ["169.254.169.254", "0xa9fea9fe", "[fd00:ec2::254]", "metadata.google.internal"]
                .into_iter()
                .all(judged)
        );
        assert!(!["127.0.0.1", "localhost", "metadata.example"].into_iter().any(judged));
    }
}
