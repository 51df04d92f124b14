//! Passwords for web servers, from a URL or from `.netrc`. Each goes to its own host alone.

use std::iter;

use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::percent_decode_str;
use reqwest::header::HeaderValue;
use url::Url;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Login {
    user: Vec<u8>,
    password: Option<Vec<u8>>,
}

impl Login {
    fn of_url(url: &Url) -> Option<Self> {
        let decoded = |text| percent_decode_str(text).collect();
        (!url.username().is_empty() || url.password().is_some())
            .then(|| Self { user: decoded(url.username()), password: url.password().map(decoded) })
    }
}

/// Each machine's login. The one named `default` has no machine.
#[derive(Default)]
pub struct Netrc(Vec<(Option<String>, Login)>);

/// The words of a line up to a comment. Quotes keep spaces, and in them `\` escapes.
fn words(line: &str) -> impl Iterator<Item = String> {
    let mut rest = line.chars().peekable();
    iter::from_fn(move || {
        let first = rest.find(|c| !c.is_whitespace())?;
        if first != '"' {
            let others = rest.by_ref().take_while(|c| !c.is_whitespace());
            return Some(iter::once(first).chain(others).collect());
        }
        let unquoted = iter::from_fn(|| match rest.next()? {
            '"' => None,
            '\\' => rest.next(),
            other => Some(other),
        });
        Some(unquoted.collect())
    })
}

impl Netrc {
    pub fn parse(text: &str) -> Self {
        let (mut entries, mut key, mut is_in_macro) = (Vec::new(), None::<String>, false);
        for line in text.lines() {
            is_in_macro &= !line.trim().is_empty();
            for word in words(line) {
                match (key.take().as_deref(), word.to_lowercase().as_str(), entries.last_mut()) {
                    _ if is_in_macro => break,
                    (None, "macdef", _) => is_in_macro = true,
                    (None, "default", _) => entries.push((None, Login::default())),
                    (None, known @ ("machine" | "login" | "user" | "password" | "account"), _) => {
                        key = Some(known.to_owned());
                    }
                    // A password may start with this sign too, so it is a comment only here.
                    (None, comment, _) if comment.starts_with('#') => break,
                    (Some("machine"), name, _) => {
                        entries.push((Some(name.to_owned()), Login::default()))
                    }
                    (Some("login" | "user"), _, Some((_, login))) => login.user = word.into(),
                    (Some("password"), _, Some((_, login))) => login.password = Some(word.into()),
                    _ => {}
                }
            }
        }
        Self(entries)
    }

    fn find(&self, machine: Option<&str>, user: Option<&[u8]>) -> Option<&Login> {
        let fits =
            |login: &Login| login.password.is_some() && user.is_none_or(|user| user == login.user);
        self.0
            .iter()
            .find(|(name, login)| name.as_deref() == machine && fits(login))
            .map(|(_, login)| login)
    }

    /// The login for a request to `url`, on the way from the URL that the user gave.
    fn login(&self, given: &Url, url: &Url) -> Option<Login> {
        let is_downgrade = given.scheme() == "https" && url.scheme() != "https";
        if is_downgrade {
            return None;
        }
        let is_own = given.host() == url.host() && given.port() == url.port();
        let stated = Login::of_url(url).or(Login::of_url(given).filter(|_| is_own));
        if stated.as_ref().is_some_and(|login| login.password.is_some()) {
            return stated;
        }
        let user = stated.as_ref().map(|login| login.user.as_slice());
        let machine = url.host_str()?.trim_matches(['[', ']']);
        let default = || self.find(None, user).filter(|_| is_own);
        self.find(Some(machine), user).or_else(default).cloned().or(stated)
    }

    /// The `Authorization` header for such a request.
    pub fn header(&self, given: &Url, url: &Url) -> Option<HeaderValue> {
        // A store refuses a signed URL that comes with a second proof.
        let is_signed = url
            .query_pairs()
            .any(|(name, _)| name.to_lowercase().ends_with("signature") || name == "sig");
        let is_stated = Login::of_url(url).is_some();
        let Login { user, password } =
            self.login(given, url).filter(|_| is_stated || !is_signed)?;
        let pair = [user, password.unwrap_or_default()].join(&b':');
        let mut value =
            HeaderValue::try_from(format!("Basic {}", BASE64_STANDARD.encode(pair))).ok()?;
        value.set_sensitive(true);
        Some(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sent(netrc: &str, given: &str, url: &str) -> Option<String> {
        let login = Netrc::parse(netrc).login(&given.parse().unwrap(), &url.parse().unwrap())?;
        String::from_utf8([login.user, login.password?].join(&b':')).ok()
    }

    #[test]
    fn a_password_stays_with_its_host() {
        let given = "https://me:p%40ss@a.example/x";
        assert_eq!(sent("", given, "https://a.example/y").unwrap(), "me:p@ss");
        assert_eq!(sent("", "http://me:p@a.example/", "https://a.example/").unwrap(), "me:p");
        for other in ["https://b.example/x", "https://a.example:8443/x", "http://a.example/x"] {
            assert_eq!(sent("default login any password where", given, other), None, "{other}");
        }
    }

    #[test]
    fn netrc_is_read_as_people_write_it() {
        let netrc = "# machine a.example login no password no\nmacdef init\nmachine a.example login \
            no password no\n\nmachine A.example\n  login one\n  password \"two \\\"words\"\n\
            machine a.example login two password #2 # old\ndefault login guest password any";
        let at = |url| sent(netrc, url, url).unwrap();
        assert_eq!(at("https://a.example/"), "one:two \"words");
        assert_eq!(at("https://two@a.example/"), "two:#2");
        assert_eq!(at("https://b.example/"), "guest:any");
        assert_eq!(
            sent(netrc, "https://b.example/", "https://a.example/").unwrap(),
            "one:two \"words"
        );
    }
}
