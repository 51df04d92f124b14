//! Why a text is no level, or why a notation cannot hold one.

use std::fmt;

/// A level that cannot be read or written: the reason, and the nearest forms that work.
///
/// ```
/// let error = "tropopuase".parse::<gribnote::Level>().unwrap_err();
/// assert_eq!(error.suggestions()[0], "tropopause");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LevelError {
    reason: String,
    suggestions: Vec<String>,
}

impl LevelError {
    pub(super) fn new(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), suggestions: Vec::new() }
    }

    pub(super) fn suggesting(self, forms: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { suggestions: forms.into_iter().map(Into::into).collect(), ..self }
    }

    /// What is wrong.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// Texts that would be read, the nearest first.
    pub fn suggestions(&self) -> &[String] {
        &self.suggestions
    }
}

impl fmt::Display for LevelError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.reason)?;
        for (index, form) in self.suggestions.iter().enumerate() {
            let lead = match index {
                0 => "; try",
                _ if index + 1 == self.suggestions.len() => " or",
                _ => ",",
            };
            write!(out, "{lead} `{form}`")?;
        }
        Ok(())
    }
}

impl std::error::Error for LevelError {}
