//! A profile of the AWS command line, from `~/.aws/config` and `~/.aws/credentials`.

use std::collections::HashMap;
use std::io;

use crate::source::remote::user_files::{self, variable};

#[derive(Default)]
pub struct Profile {
    /// Its name, if the environment chose it.
    pub chosen: Option<String>,
    settings: HashMap<String, String>,
}

impl Profile {
    pub fn load() -> io::Result<Self> {
        let chosen = variable("AWS_PROFILE").or_else(|| variable("AWS_DEFAULT_PROFILE"));
        let config = user_files::read("AWS_CONFIG_FILE", ".aws/config")?;
        let credentials = user_files::read("AWS_SHARED_CREDENTIALS_FILE", ".aws/credentials")?;
        Self::parse(chosen, &config, &credentials)
    }

    fn parse(chosen: Option<String>, config: &str, credentials: &str) -> io::Result<Self> {
        let name = chosen.as_deref().unwrap_or("default");
        let own = [section(config, name), section(credentials, name)];
        if chosen.is_some() && name != "default" && own.iter().all(Option::is_none) {
            return Err(io::Error::other(format!(
                "AWS_PROFILE is `{name}`, and no profile has that name"
            )));
        }
        let mut settings: HashMap<_, _> = own.into_iter().flatten().flatten().collect();
        let services =
            settings.get("services").and_then(|name| section(config, &format!("services {name}")));
        settings.extend(services.into_iter().flatten());
        Ok(Self { chosen, settings })
    }

    /// A setting that is indented under `s3 =` is called `s3.NAME`.
    pub fn get(&self, name: &str) -> Option<String> {
        self.settings.get(name).cloned()
    }
}

/// A value without the quotes and the comment that people add by habit.
fn bare(value: &str) -> String {
    let end = [" #", " ;", "\t#", "\t;"].iter().filter_map(|mark| value.find(mark)).min();
    value[..end.unwrap_or(value.len())].trim().trim_matches(['"', '\'']).to_owned()
}

/// The settings under `[NAME]` or `[profile NAME]`, if the file has such a heading.
fn section(text: &str, name: &str) -> Option<Vec<(String, String)>> {
    let (mut found, mut is_inside, mut group) = (None::<Vec<_>>, false, None);
    for line in text.lines().filter(|line| !line.trim_start().starts_with(['#', ';'])) {
        let indent = line.len() - line.trim_start().len();
        if let Some((heading, _)) =
            line.trim().strip_prefix('[').and_then(|rest| rest.split_once(']'))
        {
            let heading = heading.trim().strip_prefix("profile ").unwrap_or(heading);
            (is_inside, group) = (heading.trim().trim_matches('"') == name, None);
            if is_inside {
                found.get_or_insert_default();
            }
        } else if let (true, Some(found), Some((key, value))) =
            (is_inside, &mut found, line.split_once('='))
        {
            let (key, value) = (key.trim().to_lowercase(), bare(value));
            match &group {
                Some((outer, depth)) if indent > *depth => {
                    found.push((format!("{outer}.{key}"), value))
                }
                _ if value.is_empty() => group = Some((key, indent)),
                _ => {
                    group = None;
                    found.push((key, value));
                }
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_profile_joins_both_files() {
        let config = "[default]\nregion=a\n[profile  work] ; mine\ns3 =\n  region = no\nRegion = 'b' # c\n\
            services = own\naws_access_key_id = old\n[services own]\ns3 =\n endpoint_url = http://e";
        let credentials = "[work]\n# aws_access_key_id = no\n  aws_access_key_id = new=\n";
        let work = Profile::parse(Some("work".into()), config, credentials).unwrap();
        let found =
            ["region", "aws_access_key_id", "s3.endpoint_url"].map(|name| work.get(name).unwrap());
        assert_eq!(found, ["b", "new=", "http://e"]);
        assert_eq!(Profile::parse(None, config, credentials).unwrap().get("region").unwrap(), "a");
        assert!(Profile::parse(Some("typo".into()), config, credentials).is_err());
    }
}
