//! `learn` and `check` on feeds that arrive over time.
