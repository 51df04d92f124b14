//! Lists a web server's folder by the links on its index page.

use std::io;

use futures_util::TryStreamExt;
use regex::Regex;
use url::Url;

use super::client::{Address, Client};

const LARGEST_PAGE: usize = 64 << 20;

/// The files and folders that lie directly in the folder, sorted.
pub fn links(client: &Client, address: &Address, folder: &Url) -> io::Result<Vec<String>> {
    let page = client.runtime.block_on(async {
        let (_, mut chunks) = address.download(client).await?;
        let mut page = Vec::new();
        while let Some(chunk) = chunks.try_next().await? {
            page.extend_from_slice(&chunk);
            if page.len() > LARGEST_PAGE {
                return Err(io::Error::other("the index page is larger than 64 MiB"));
            }
        }
        Ok(page)
    })?;
    children(&String::from_utf8_lossy(&page), folder)
}

fn children(page: &str, folder: &Url) -> io::Result<Vec<String>> {
    let anchor =
        Regex::new(r#"(?i)<a\s[^>]*?href\s*=\s*["']([^"'?#]+)["']"#).map_err(io::Error::other)?;
    let targets = anchor
        .captures_iter(page)
        .filter_map(|found| folder.join(&found[1].replace("&amp;", "&")).ok());
    // Links that lead up, sideways or to another server are no part of the folder.
    let is_child = |url: &Url| {
        let name = url.path().strip_prefix(folder.path()).map(|name| name.trim_end_matches('/'));
        url.origin() == folder.origin()
            && name.is_some_and(|name| !name.is_empty() && !name.contains('/'))
    };
    let mut links: Vec<String> = targets.filter(is_child).map(String::from).collect();
    links.sort_by(|a, b| a.trim_end_matches('/').cmp(b.trim_end_matches('/')));
    links.dedup();
    Ok(links)
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_links_into_the_folder_count() {
        let page = r#"<a href="../">up</a> <A class=x HREF='b/'>b</A> <a href="a%20b.grib">a</a>
            <a href="?C=N">sort</a> <a href="http://127.0.0.2/data/c">c</a> <a href="/data/b/">b</a>"#;
        let links = super::children(page, &"http://127.0.0.1/data/".parse().unwrap()).unwrap();
        assert_eq!(links, ["http://127.0.0.1/data/a%20b.grib", "http://127.0.0.1/data/b/"]);
    }
}
