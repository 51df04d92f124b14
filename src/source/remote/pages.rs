//! Lists a web server's folder by the links on its index page.

use std::collections::BTreeMap;
use std::io;

use percent_encoding::percent_decode_str;
use regex::Regex;
use url::Url;

pub const LARGEST_PAGE: u64 = 64 << 20;

/// A link's target in double quotes, in single ones or in none.
const ANCHOR: &str = r#"(?i)<a\s(?:[^>]*?[\s"'])?href\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))"#;

fn decoded(path: &str) -> String {
    percent_decode_str(path).decode_utf8_lossy().into_owned()
}

/// The last part of a URL's path, as people read it.
pub fn name_of(url: &Url) -> String {
    decoded(url.path().trim_end_matches('/').rsplit('/').next().unwrap_or_default())
}

/// The files and folders that lie directly in the folder whose page came from `found_at`, sorted.
pub fn children(page: &[u8], found_at: &Url) -> io::Result<Vec<Url>> {
    let page = String::from_utf8_lossy(page);
    let mut folder = found_at.clone();
    if let Ok(mut parts) = folder.path_segments_mut() {
        parts.pop_if_empty();
        if name_of(found_at).starts_with("index.") && !found_at.path().ends_with('/') {
            parts.pop();
        }
        parts.push("");
    }
    let folder_path = decoded(folder.path());
    // Links that lead up, sideways or to another server are no part of the folder.
    let is_child = |url: &Url| {
        let path = decoded(url.path());
        let name = path.strip_prefix(&folder_path).map(|name| name.trim_end_matches('/'));
        url.origin() == folder.origin()
            && name.is_some_and(|name| !name.is_empty() && !name.contains('/'))
    };
    let mut children = BTreeMap::new();
    for found in Regex::new(ANCHOR).map_err(io::Error::other)?.captures_iter(&page) {
        let link = html_escape::decode_html_entities(found.extract::<1>().1[0]);
        // A page that is served without its slash may mean its links either way.
        let targets = [found_at, &folder].map(|base| base.join(&link).ok());
        let child = targets.into_iter().flatten().find(is_child);
        if let Some(child) = child.filter(|_| !link.contains(['?', '#'])) {
            let name = child.path().trim_end_matches('/').rsplit('/').next().map(String::from);
            let known = children.entry(name).or_insert_with(|| child.clone());
            if child.path().ends_with('/') {
                *known = child;
            }
        }
    }
    Ok(children.into_values().collect())
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_links_into_the_folder_count() {
        let page = br#"<a href="../">up</a> <A class=x HREF='b/'>b</A> <a href="a%20b.grib">a</a>
            <a href="?C=N">sort</a> <a href="http://127.0.0.2/data/c">c</a> <a href="/data/b">b</a>
            <a data-href="no" href=d&amp;e>d</a> <a href="it's">f</a>"#;
        for folder in ["data/", "data", "data/index.html"] {
            let found_at = format!("http://127.0.0.1/{folder}").parse().unwrap();
            let links = super::children(page, &found_at).unwrap();
            let paths: Vec<_> = links.iter().map(|link| link.path()).collect();
            assert_eq!(paths, ["/data/a%20b.grib", "/data/b/", "/data/d&e", "/data/it's"]);
        }
    }
}
