//! Azure's Blob Storage. A data lake's `dfs` names lead to the same blobs.

use std::io;

use object_store::azure::AzureConfigKey::{self, *};
use object_store::azure::{
    AzureAuthorizer, AzureCredential, AzureCredentialProvider, MicrosoftAzureBuilder,
};
use object_store::client::HttpRequest;
use reqwest::header::HeaderValue;

use super::store::{Connector, Dialect, Store, check_printable, is_true, retry_config};
use crate::source::remote::failure;
use crate::source::remote::transport::{Transport, Trust};
use crate::source::remote::user_files::variable;

/// Credentials go to no other domain that a URL may name.
const DOMAINS: [&str; 4] =
    ["core.windows.net", "fabric.microsoft.com", "core.chinacloudapi.cn", "core.usgovcloudapi.net"];
/// Without a version, an anonymous request is answered as in 2009.
const VERSION: &str = "2023-11-03";

pub struct Azure {
    root: String,
    account: String,
    credentials: Option<AzureCredentialProvider>,
}

fn setting(builder: &MicrosoftAzureBuilder, key: AzureConfigKey) -> Option<String> {
    builder.get_config_value(&key).filter(|value| !value.is_empty())
}

fn has_credentials(builder: &MicrosoftAzureBuilder) -> bool {
    let has = |key| setting(builder, key).is_some();
    let has_principal =
        has(ClientId) && has(AuthorityId) && (has(ClientSecret) || has(FederatedTokenFile));
    has(AccessKey) || has(SasKey) || has(Token) || has_principal
}

/// The account and its URL. `host` is what follows `container@`, if the URL has that form.
fn account(host: Option<&str>, builder: &MicrosoftAzureBuilder) -> io::Result<(String, String)> {
    let (named, service) = host.map(|host| host.split_once('.').unwrap_or((host, ""))).unzip();
    let named = named.map(String::from).or(setting(builder, AccountName));
    if is_true(setting(builder, UseEmulator)) {
        let account = named.unwrap_or("devstoreaccount1".into());
        let base = variable("AZURITE_BLOB_STORAGE_URL").unwrap_or("http://127.0.0.1:10000".into());
        return Ok((account.clone(), format!("{}/{account}", base.trim_end_matches('/'))));
    }
    let domain = match service.filter(|service| !service.is_empty()) {
        None => Some(DOMAINS[usize::from(is_true(setting(builder, UseFabricEndpoint)))]),
        Some(service) => service.strip_prefix("dfs.").or(service.strip_prefix("blob.")),
    };
    let is_name = |name: &String| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    let (account, domain) = named.filter(is_name).zip(domain.filter(|domain| DOMAINS.contains(domain))).ok_or_else(|| {
        io::Error::other(
            "no account is named; write abfs://CONTAINER@ACCOUNT.dfs.core.windows.net/, or set AZURE_STORAGE_ACCOUNT_NAME",
        )
    })?;
    let url = setting(builder, Endpoint).unwrap_or(format!("https://{account}.blob.{domain}"));
    Ok((account, url))
}

impl Azure {
    pub fn open(container: &str, host: Option<&str>, transport: &Transport) -> io::Result<Self> {
        let (builder, access) = (MicrosoftAzureBuilder::from_env(), transport.access);
        let (account, url) = account(host, &builder)?;
        let root = format!("{}/{container}", url.trim_end_matches('/'));
        if access.is_anonymous
            || is_true(setting(&builder, SkipSignature))
            || !has_credentials(&builder) && !access.may_ask_instance
        {
            return Ok(Self { root, account, credentials: None });
        }
        let built = builder
            .with_account(&account)
            .with_container_name(container)
            .with_retry(retry_config(transport))
            .with_http_connector(Connector::new(transport, Trust::System)?)
            .build();
        let credentials = Some(built.map_err(failure::of_credentials)?.credentials().clone());
        Ok(Self { root, account, credentials })
    }
}

impl Store for Azure {
    fn root(&self) -> String {
        self.root.clone()
    }

    fn sign(&self, request: &mut HttpRequest, transport: &Transport) -> io::Result<()> {
        let Some(provider) = &self.credentials else {
            request.headers_mut().insert("x-ms-version", HeaderValue::from_static(VERSION));
            return Ok(());
        };
        let credential = transport
            .runtime
            .block_on(provider.get_credential())
            .map_err(failure::of_credentials)?;
        if let AzureCredential::BearerToken(token) = &*credential {
            check_printable([token].into_iter())?;
        }
        AzureAuthorizer::new(&credential, &self.account)
            .try_authorize(request)
            .map_err(failure::of_credentials)
    }

    fn dialect(&self) -> Dialect {
        Dialect::Azure
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_managed_identity_is_no_credential() {
        let builder = MicrosoftAzureBuilder::new().with_client_id("managed identity");
        assert!(!has_credentials(&builder));
        assert!(has_credentials(&builder.with_access_key("key")));
    }

    #[test]
    fn the_account_comes_from_the_url_or_the_environment() {
        let builder = MicrosoftAzureBuilder::new().with_account("usual");
        let url = |host| account(host, &builder).map(|(_, url)| url).ok();
        assert_eq!(url(None).unwrap(), "https://usual.blob.core.windows.net");
        for host in ["noaa.dfs.core.windows.net", "noaa.blob.core.windows.net", "noaa"] {
            assert_eq!(url(Some(host)).unwrap(), "https://noaa.blob.core.windows.net");
        }
        assert_eq!(url(Some("noaa.dfs.example.org")), None);
        assert!(account(None, &MicrosoftAzureBuilder::new()).is_err());
    }
}
