//! Sends one request, when its host's turn has come.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use std::{fs, io};

use reqwest::header::{ACCEPT_ENCODING, HeaderMap, HeaderValue};
use reqwest::{Certificate, Request, Response};
use tokio::runtime::Runtime;
use url::Url;

use super::failure;
use super::host::{self, Host};
use super::patience::Setback;
use crate::base::text;
use crate::source::{Access, describe};

const LONGEST_SILENCE: Duration = Duration::from_secs(30);

/// Whose certificates a connection accepts.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Trust {
    /// For plain HTTP, which must work on a machine that has no certificates.
    Nobody,
    System,
    Bundle(PathBuf),
}

pub struct Transport {
    pub access: Access,
    pools: Mutex<HashMap<Trust, reqwest::Client>>,
    hosts: Mutex<HashMap<String, Arc<Host>>>,
    pub runtime: Runtime,
}

fn certificates_in(bundle: &Path) -> io::Result<Vec<Certificate>> {
    let failed = |why: &str| {
        io::Error::other(format!("cannot use the CA bundle {}: {why}", text::from_path(bundle)))
    };
    let bytes = fs::read(bundle).map_err(|error| failed(&describe(&error)))?;
    let certificates = Certificate::from_pem_bundle(&bytes).ok().filter(|all| !all.is_empty());
    certificates.ok_or_else(|| failed("it holds no PEM certificate"))
}

impl Transport {
    pub fn new(access: Access) -> io::Result<Self> {
        // This fails only if the program that uses the library has chosen a provider already.
        #[allow(deprecated, reason = "ring builds quickly and runs nothing at start-up")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let runtime =
            tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()?;
        Ok(Self { access, pools: Mutex::default(), hosts: Mutex::default(), runtime })
    }

    pub fn pool(&self, trust: Trust) -> io::Result<reqwest::Client> {
        let mut pools = self.pools.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(pool) = pools.get(&trust) {
            return Ok(pool.clone());
        }
        let as_stored = (ACCEPT_ENCODING, HeaderValue::from_static("identity"));
        let builder = reqwest::Client::builder()
            .user_agent(concat!("gribnote/", env!("CARGO_PKG_VERSION")))
            .default_headers(HeaderMap::from_iter([as_stored]))
            .connect_timeout(Duration::from_secs(10))
            .read_timeout(LONGEST_SILENCE)
            .redirect(reqwest::redirect::Policy::none())
            .http1_only();
        let builder = match &trust {
            Trust::Nobody => builder.tls_certs_only([]),
            Trust::System => builder,
            Trust::Bundle(bundle) => builder.tls_certs_only(certificates_in(bundle)?),
        };
        let pool = builder.build().map_err(|error| failure::of_transport(&error))?;
        Ok(pools.entry(trust).or_insert(pool).clone())
    }

    /// The host of a URL, once a request may go to it. Sign only now, since a signature ages.
    pub fn await_turn(&self, url: &Url) -> io::Result<Arc<Host>> {
        if host::is_instance_metadata(url) {
            return Err(io::Error::other("this leads to an instance metadata address, not data"));
        }
        let mut hosts = self.hosts.lock().unwrap_or_else(PoisonError::into_inner);
        let new = |name: &String| Arc::new(Host::new(name.clone(), self.access.rate));
        let host = hosts.entry(host::name_of(url)).or_insert_with_key(new).clone();
        drop(hosts);
        host.await_turn();
        Ok(host)
    }

    /// `trust` counts only for HTTPS.
    pub fn send(
        &self,
        request: Request,
        trust: Trust,
        host: &Arc<Host>,
    ) -> Result<Response, Setback> {
        let is_plain = request.url().scheme() == "http" && !has_secure_proxy();
        let pool = self.pool(if is_plain { Trust::Nobody } else { trust })?;
        self.runtime.block_on(async { pool.execute(request).await }).map_err(|cause| {
            let error = failure::of_transport(&cause);
            match cause.is_builder() || failure::will_last(&error) {
                true => Setback::Lasting(error),
                false => Setback::Passing { error, host: host.clone(), asked: None },
            }
        })
    }
}

fn has_secure_proxy() -> bool {
    ["http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY"]
        .iter()
        .any(|name| std::env::var(name).is_ok_and(|proxy| proxy.starts_with("https:")))
}
