//! What all requests to one server share: their pace, and how long the server has been failing.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use url::Url;

/// Requests a minute above which a server blocks its client.
const KNOWN_RATES: [(&str, u32); 1] = [("nomads.ncep.noaa.gov", 120)];
/// A little over a minute, so that uneven delays on the way fit no further request into one.
const MINUTE: Duration = Duration::from_millis(60_600);

pub struct Host {
    pub name: String,
    spacing: Duration,
    state: Mutex<State>,
}

struct State {
    next_turn: Instant,
    failing_since: Option<Instant>,
    is_outage_told: bool,
}

/// The host, with its port unless that is the scheme's usual one.
pub fn name_of(url: &Url) -> String {
    let host = url.host_str().unwrap_or_default().trim_end_matches('.');
    url.port().map_or_else(|| host.to_owned(), |port| format!("{host}:{port}"))
}

/// Whether a URL points at the service that hands a cloud machine its credentials.
pub fn is_instance_metadata(url: &Url) -> bool {
    match url.host() {
        Some(url::Host::Ipv4(address)) => address.is_link_local(),
        Some(url::Host::Ipv6(address)) => {
            address.segments()[..2] == [0xfd00, 0xec2]
                || address.to_ipv4_mapped().is_some_and(|address| address.is_link_local())
        }
        Some(url::Host::Domain(name)) => {
            matches!(name.trim_end_matches('.'), "metadata" | "metadata.google.internal")
        }
        None => false,
    }
}

impl Host {
    pub fn new(name: String, rate: Option<u32>) -> Self {
        let known = KNOWN_RATES.iter().find(|(host, _)| *host == name).map(|&(_, rate)| rate);
        let spacing = rate.or(known).and_then(|rate| MINUTE.checked_div(rate)).unwrap_or_default();
        let state = State { next_turn: Instant::now(), failing_since: None, is_outage_told: false };
        Self { name, spacing, state: Mutex::new(state) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns when the next request may go. Turns are not booked ahead, since a server may ask
    /// for a pause meanwhile.
    pub fn await_turn(&self) {
        loop {
            let (mut state, now) = (self.state(), Instant::now());
            let left = state.next_turn.saturating_duration_since(now);
            if left.is_zero() {
                state.next_turn = now + self.spacing;
                return;
            }
            drop(state);
            thread::sleep(left);
        }
    }

    /// Holds every request back for this long.
    pub fn hold(&self, pause: Duration) {
        let mut state = self.state();
        state.next_turn = state.next_turn.max(Instant::now() + pause);
    }

    pub fn note_answer(&self) {
        self.state().failing_since = None;
    }

    /// Returns since when the server has given no proper answer.
    pub fn note_failure(&self) -> Instant {
        *self.state().failing_since.get_or_insert_with(Instant::now)
    }

    /// True only the first time.
    pub fn is_outage_news(&self) -> bool {
        !std::mem::replace(&mut self.state().is_outage_told, true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nomads_alone_has_a_rate_by_default() {
        let spacing = |url: &str, rate| Host::new(name_of(&url.parse().unwrap()), rate).spacing;
        for url in ["https://nomads.ncep.noaa.gov/pub/", "http://NOMADS.ncep.noaa.gov.:80/a"] {
            assert_eq!(spacing(url, None), Duration::from_millis(505));
            assert_eq!(spacing(url, Some(60)), Duration::from_millis(1010));
            assert_eq!(spacing(url, Some(0)), Duration::ZERO);
        }
        assert_eq!(spacing("https://example.org/", None), Duration::ZERO);
    }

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
