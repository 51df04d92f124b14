//! Where an object is, and the way to an answer from there: redirects, regions and retries.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use object_store::client::{HttpRequest, HttpRequestBody};
use reqwest::header::{AUTHORIZATION, COOKIE, HeaderValue, RANGE};
use reqwest::{Method, Request};
use url::Url;

use super::bucket::{Store, encoded};
use super::cookies::Cookies;
use super::login::Netrc;
use super::patience::{Patience, Setback};
use super::reply::{Refusal, Reply};
use super::transport::{Transport, Trust};

const MOST_REDIRECTS: usize = 10;

#[derive(Clone)]
pub enum Place {
    /// `given` is the URL that the user gave, whose host alone gets its password.
    Web {
        url: Url,
        given: Arc<Url>,
        netrc: Arc<Netrc>,
    },
    Key(Arc<dyn Store>, String),
    /// A question to the bucket itself.
    Query(Arc<dyn Store>, String),
}

/// Its clones share what they learn of redirects.
#[derive(Clone)]
pub struct Address {
    pub transport: Arc<Transport>,
    pub place: Place,
    route: Arc<Mutex<Route>>,
}

#[derive(Default)]
struct Route {
    moved_to: Option<Url>,
    cookies: Cookies,
}

/// The first byte that is wanted, and the one after the last unless all the rest is.
pub type Wanted = Option<(u64, Option<u64>)>;

impl Place {
    fn url(&self) -> io::Result<Url> {
        let text = match self {
            Self::Web { url, .. } => return Ok(url.clone()),
            // Any HTTP library would resolve these, and so ask for another object.
            Self::Key(_, key) if key.split('/').any(|part| part == "." || part == "..") => {
                return Err(io::Error::other(
                    "a key with `.` or `..` as a part cannot be asked for",
                ));
            }
            Self::Key(store, key) => format!("{}/{}", store.root(), encoded(key)),
            Self::Query(store, query) => format!("{}?{query}", store.root()),
        };
        Url::parse(&text)
            .map_err(|error| io::Error::other(format!("the store's endpoint is no URL: {error}")))
    }

    fn store(&self) -> Option<&dyn Store> {
        match self {
            Self::Web { .. } => None,
            Self::Key(store, _) | Self::Query(store, _) => Some(&**store),
        }
    }
}

impl Address {
    pub fn new(transport: Arc<Transport>, place: Place) -> Self {
        Self { transport, place, route: Arc::default() }
    }

    pub fn at(&self, place: Place) -> Self {
        Self::new(self.transport.clone(), place)
    }

    fn route(&self) -> MutexGuard<'_, Route> {
        self.route.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Where the last answer came from, if it was redirected.
    pub fn moved_to(&self) -> Option<Url> {
        self.route().moved_to.clone()
    }

    /// A server may send more than is wanted, so look at the reply's offset.
    pub fn get(&self, wanted: Wanted, patience: &mut Patience) -> io::Result<Reply> {
        loop {
            let known = self.moved_to();
            let outcome = match self.follow(known.clone(), wanted) {
                // A link that was signed for us may have expired.
                Err(Setback::Lasting(error))
                    if known.is_some() && error.kind() != io::ErrorKind::Unsupported =>
                {
                    self.follow(None, wanted)
                }
                outcome => outcome,
            };
            match outcome {
                Ok(reply) => return Ok(reply),
                Err(setback) => patience.bear(setback, &self.transport.access)?,
            }
        }
    }

    fn follow(&self, mut moved: Option<Url>, wanted: Wanted) -> Result<Reply, Setback> {
        let store = self.place.store();
        let mut refused_keys: Option<Refusal> = None;
        for _ in 0..=MOST_REDIRECTS {
            let region = store.and_then(Store::region);
            let own = self.place.url()?;
            let url = moved.clone().unwrap_or_else(|| own.clone());
            let host = self.transport.await_turn(&url)?;
            let signer = store.filter(|_| refused_keys.is_none() && url.origin() == own.origin());
            let request = self.request(&url, wanted, signer)?;
            let response =
                self.transport.send(request, store.map_or(Trust::System, Store::trust), &host)?;
            if response.status().is_success() {
                host.note_answer();
                store.filter(|_| refused_keys.is_some()).inspect(|store| store.go_unsigned());
                self.route().moved_to = moved;
                return Ok(Reply::new(response, host)?);
            }
            self.route().cookies.keep(&url, response.headers());
            let refusal = Refusal::new(response, &self.transport.runtime);
            match (store, &refusal.region, &refusal.location) {
                (Some(store), Some(named), _)
                    if matches!(refusal.status.as_u16(), 301 | 307 | 400)
                        && region.is_some_and(|asked| asked != *named) =>
                {
                    store.move_to(named);
                    moved = None;
                }
                (_, _, Some(location)) => {
                    let next = url
                        .join(location)
                        .ok()
                        .filter(|next| matches!(next.scheme(), "http" | "https"));
                    moved = Some(next.ok_or(io::Error::other(
                        "it redirects to something other than a web URL",
                    ))?);
                }
                (Some(store), ..) if refused_keys.is_none() && store.may_go_unsigned(&refusal) => {
                    refused_keys = Some(refusal);
                }
                // If it is private after all, what was wrong with the keys is the news.
                _ if refusal.status == 403 => {
                    return Err(refused_keys.unwrap_or(refusal).setback(host));
                }
                _ => return Err(refusal.setback(host)),
            }
        }
        Err(io::Error::other(format!("it redirects more than {MOST_REDIRECTS} times")).into())
    }

    fn request(
        &self,
        url: &Url,
        wanted: Wanted,
        signer: Option<&dyn Store>,
    ) -> io::Result<Request> {
        let mut bare = url.clone();
        let _ = bare.set_password(None).and(bare.set_username(""));
        let mut request = Request::new(Method::GET, bare);
        if let Some((first, end)) = wanted {
            let last = end.map(|end| (end - 1).to_string()).unwrap_or_default();
            let range = HeaderValue::try_from(format!("bytes={first}-{last}"));
            request.headers_mut().insert(RANGE, range.map_err(io::Error::other)?);
        }
        if let Place::Web { given, netrc, .. } = &self.place {
            request
                .headers_mut()
                .extend(self.route().cookies.header(url).map(|pairs| (COOKIE, pairs)));
            request
                .headers_mut()
                .extend(netrc.header(given, url).map(|login| (AUTHORIZATION, login)));
        }
        if let Some(store) = signer {
            let mut signed = HttpRequest::new(HttpRequestBody::empty());
            *signed.uri_mut() = request.url().as_str().parse().map_err(io::Error::other)?;
            *signed.headers_mut() = request.headers().clone();
            store.sign(&mut signed, &self.transport)?;
            *request.url_mut() = signed.uri().to_string().parse().map_err(io::Error::other)?;
            *request.headers_mut() = signed.into_parts().0.headers;
        }
        Ok(request)
    }
}
