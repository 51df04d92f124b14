//! How servers are to be asked. A build without `remote` takes these settings and has no use for them.

use std::time::Duration;

pub const DEFAULT_REQUESTS: u16 = 16;

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "remote"), expect(dead_code))]
pub struct Access {
    /// How many requests may be in flight.
    pub requests: usize,
    /// Requests a minute to one host, where 0 is any number. Without a choice, the host decides.
    pub rate: Option<u32>,
    /// How long a failing request is tried again.
    pub retry: Duration,
    /// Whether the instance metadata service may be asked for credentials.
    pub may_ask_instance: bool,
    /// Whether buckets are asked without credentials, even if there are some.
    pub is_anonymous: bool,
    /// Tells someone who is watching why nothing moves.
    pub on_outage: fn(&str),
}

impl Default for Access {
    fn default() -> Self {
        Self {
            requests: DEFAULT_REQUESTS.into(),
            rate: None,
            retry: Duration::from_secs(60),
            may_ask_instance: false,
            is_anonymous: false,
            on_outage: |_| {},
        }
    }
}
