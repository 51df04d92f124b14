//! When a failed request is tried again, and when it is given up.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{io, thread};

use super::host::Host;
use crate::source::Access;

const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);
/// What a request still gets from a server that has used up the time of earlier ones.
const FEWEST_RETRIES: u32 = 2;
const WORTH_TELLING: Duration = Duration::from_secs(1);

/// Why a request failed.
pub enum Setback {
    Lasting(io::Error),
    /// It may work later, and the server may have said when.
    Passing {
        error: io::Error,
        host: Arc<Host>,
        asked: Option<Duration>,
    },
}

impl From<io::Error> for Setback {
    fn from(error: io::Error) -> Self {
        Self::Lasting(error)
    }
}

/// The failures of one request, since it last made progress.
#[derive(Default)]
pub struct Patience {
    since: Option<Instant>,
    retries: u32,
}

/// Doubles with each retry, and varies so that workers who failed together do not return together.
fn pause(retries: u32) -> Duration {
    let chance = (RandomState::new().hash_one(retries) % 256) as f64 / 256.0;
    (FIRST_PAUSE * (1 << retries.min(8))).min(LONGEST_PAUSE).mul_f64(1.0 - chance / 4.0)
}

impl Patience {
    /// Returns when it is time to try again, or with the error if it is time to give up.
    pub fn bear(&mut self, setback: Setback, access: &Access) -> io::Result<()> {
        let (error, host, asked) = match setback {
            Setback::Lasting(error) => return Err(error),
            Setback::Passing { error, host, asked } => (error, host, asked),
        };
        // A dead server costs its time once, and not once for each of its objects.
        let failing = self.since.get_or_insert_with(Instant::now).elapsed();
        let left = access.retry.saturating_sub(failing.max(host.note_failure().elapsed()));
        if let Some(asked) = asked.filter(|asked| *asked > left) {
            let seconds = asked.as_secs();
            return Err(io::Error::other(format!(
                "{error}, and asks for a pause of {seconds} s, which --retry has no time left for"
            )));
        }
        if left.is_zero() && (self.retries >= FEWEST_RETRIES || failing >= access.retry) {
            return Err(error);
        }
        let asked = asked.unwrap_or_default();
        if failing + asked >= WORTH_TELLING && host.is_outage_news() {
            let seconds = left.as_secs();
            (access.on_outage)(&format!("{}: {error}; trying for {seconds} s more", host.name));
        }
        host.hold(asked);
        thread::sleep(pause(self.retries).min(left.max(FIRST_PAUSE)));
        self.retries += 1;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pauses_grow_to_five_seconds_and_last_a_minute() {
        assert!(pause(0) <= FIRST_PAUSE && pause(3) > pause(1));
        assert!((3750..=5000).contains(&pause(1000).as_millis()));
        let borne = |seconds| {
            let since = Instant::now().checked_sub(Duration::from_secs(seconds));
            let host = Arc::new(Host::new("host".into(), None));
            let setback = Setback::Passing { error: io::Error::other("down"), host, asked: None };
            Patience { since, retries: 0 }.bear(setback, &Access::default()).is_ok()
        };
        assert!(borne(50) && !borne(61));
    }
}
