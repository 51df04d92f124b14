//! The MARS keys of a field while they are being set.

use super::values::Values;
use crate::tables::local::{Key, Rule, Test};

/// The keys that have been set so far.
pub struct Keys<'r, 'a> {
    pub values: Values<'r, 'a>,
    /// Where one key is asked for, the others are not worked out.
    pub only: Option<&'r str>,
    pub found: Vec<(&'static str, String)>,
}

impl<'r, 'a> Keys<'r, 'a> {
    /// Gives a key what `write` appends. If that is `None`, the key goes.
    pub fn set(
        &mut self,
        name: &'static str,
        write: impl FnOnce(&Values<'r, 'a>, &mut String) -> Option<()>,
    ) {
        if self.only.is_none_or(|only| only == name) {
            self.found.retain(|key| key.0 != name);
            let mut text = String::new();
            if write(&self.values, &mut text).is_some() {
                self.found.push((name, text));
            }
        }
    }

    pub fn copy(&mut self, name: &'static str, key: Key) {
        self.set(name, |values, out| values.write(key, out));
    }

    pub fn word(&mut self, name: &'static str, word: Option<&str>) {
        self.set(name, |_, out| word.map(|word| out.push_str(word)));
    }

    pub fn remove(&mut self, names: &[&str]) {
        self.found.retain(|key| !names.contains(&key.0));
    }

    pub fn apply(&mut self, rules: &[Rule]) {
        for rule in rules {
            if Test::all_hold(rule.when, |key| self.values.number(key)) {
                self.set(rule.name, |values, out| values.write_pieces(rule.value, out));
            }
        }
    }
}
