//! Turns URLs into addresses, and keeps what several of them share: buckets and passwords.

use std::collections::HashMap;
use std::io;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use url::Url;

use super::address::{Address, Place};
use super::bucket::{self, Store};
use super::login::Netrc;
use super::transport::Transport;
use super::user_files;
use crate::source::{Access, naming};

pub struct Client {
    buckets: Mutex<HashMap<String, Arc<dyn Store>>>,
    netrc: OnceLock<Result<Arc<Netrc>, String>>,
    transport: Arc<Transport>,
}

impl Client {
    pub fn new(access: Access) -> io::Result<Self> {
        let transport = Arc::new(Transport::new(access)?);
        Ok(Self { buckets: Mutex::default(), netrc: OnceLock::new(), transport })
    }

    pub fn requests(&self) -> usize {
        self.transport.access.requests.max(1)
    }

    pub fn address(&self, text: &str) -> io::Result<Address> {
        let place = if naming::is_web(text) { self.on_web(text) } else { self.in_bucket(text) };
        Ok(Address::new(self.transport.clone(), place?))
    }

    fn on_web(&self, text: &str) -> io::Result<Place> {
        let url = Url::parse(text).map_err(io::Error::other)?;
        let netrc = self.netrc.get_or_init(|| {
            let text = user_files::read("NETRC", ".netrc").map_err(|error| error.to_string())?;
            Ok(Arc::new(Netrc::parse(&text)))
        });
        let netrc = netrc.clone().map_err(io::Error::other)?;
        Ok(Place::Web { given: Arc::new(url.clone()), url, netrc })
    }

    fn in_bucket(&self, text: &str) -> io::Result<Place> {
        let (scheme, rest) = text.split_once("://").unwrap_or_default();
        let (scheme, (authority, key)) =
            (scheme.to_lowercase(), rest.split_once('/').unwrap_or((rest, "")));
        let root = format!("{scheme}://{authority}");
        let mut buckets = self.buckets.lock().unwrap_or_else(PoisonError::into_inner);
        let store = match buckets.get(&root) {
            Some(store) => store.clone(),
            None => bucket::open(&scheme, authority, &self.transport)?,
        };
        buckets.insert(root, store.clone());
        Ok(Place::Key(store, key.to_owned()))
    }
}
