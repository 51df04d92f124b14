//! Google Cloud Storage, by its XML interface.

use std::{fs, io};

use object_store::client::HttpRequest;
use object_store::gcp::GoogleConfigKey::{self, *};
use object_store::gcp::{GcpCredentialProvider, GoogleCloudStorageBuilder};
use reqwest::header::{AUTHORIZATION, HeaderValue};

use super::store::{Connector, Store, is_true, retry_config};
use crate::source::remote::failure;
use crate::source::remote::transport::{Transport, Trust};

pub struct Google {
    root: String,
    credentials: Option<GcpCredentialProvider>,
}

fn setting(builder: &GoogleCloudStorageBuilder, key: GoogleConfigKey) -> Option<String> {
    builder.get_config_value(&key).filter(|value| !value.is_empty())
}

fn root(bucket: &str, builder: &GoogleCloudStorageBuilder) -> String {
    // An emulator's service account names the emulator.
    let of_account = || {
        let in_file = || fs::read_to_string(setting(builder, ServiceAccount)?).ok();
        let text = setting(builder, ServiceAccountKey).or_else(in_file)?;
        let account: serde_json::Value = serde_json::from_str(&text).ok()?;
        account["gcs_base_url"].as_str().map(String::from)
    };
    let base = setting(builder, BaseUrl).or_else(of_account);
    format!(
        "{}/{bucket}",
        base.as_deref().unwrap_or("https://storage.googleapis.com").trim_end_matches('/')
    )
}

impl Google {
    pub fn open(bucket: &str, transport: &Transport) -> io::Result<Self> {
        let (builder, access) = (GoogleCloudStorageBuilder::from_env(), transport.access);
        let root = root(bucket, &builder);
        let has_credentials = [ServiceAccount, ServiceAccountKey, ApplicationCredentials]
            .into_iter()
            .any(|key| setting(&builder, key).is_some());
        if access.is_anonymous
            || is_true(setting(&builder, SkipSignature))
            || !has_credentials && !access.may_ask_instance
        {
            return Ok(Self { root, credentials: None });
        }
        let built = builder
            .with_bucket_name(bucket)
            .with_retry(retry_config(transport))
            .with_http_connector(Connector::new(transport, Trust::System)?)
            .build();
        Ok(Self {
            root,
            credentials: Some(built.map_err(failure::of_credentials)?.credentials().clone()),
        })
    }
}

impl Store for Google {
    fn root(&self) -> String {
        self.root.clone()
    }

    fn sign(&self, request: &mut HttpRequest, transport: &Transport) -> io::Result<()> {
        let Some(provider) = &self.credentials else { return Ok(()) };
        let credential = transport
            .runtime
            .block_on(provider.get_credential())
            .map_err(failure::of_credentials)?;
        if !credential.bearer.is_empty() {
            let value = HeaderValue::try_from(format!("Bearer {}", credential.bearer));
            request.headers_mut().insert(AUTHORIZATION, value.map_err(io::Error::other)?);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bucket_is_at_google_unless_an_emulator_is_named() {
        let builder = GoogleCloudStorageBuilder::new();
        assert_eq!(root("era5", &builder), "https://storage.googleapis.com/era5");
        let emulated =
            builder.with_service_account_key(r#"{"gcs_base_url": "http://127.0.0.1:1/"}"#);
        assert_eq!(root("era5", &emulated), "http://127.0.0.1:1/era5");
    }
}
