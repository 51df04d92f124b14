//! Builds a bucket's store: anonymous, unless the environment gives credentials.
//!
//! Left to itself, `object_store` would ask the instance metadata service whenever it finds none.
//! An anonymous store is given empty credentials as well, so that it has no way to ask.

use std::sync::Arc;

use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey, AwsCredential};
use object_store::azure::{AzureConfigKey, AzureCredential, MicrosoftAzureBuilder};
use object_store::gcp::{GcpCredential, GoogleCloudStorageBuilder, GoogleConfigKey};
use object_store::{ObjectStore, Result, StaticCredentialProvider};

use super::connection::{Connector, retry_config};

pub fn store(
    root: &str,
    connector: Connector,
    may_ask_instance: bool,
) -> Result<Arc<dyn ObjectStore>> {
    macro_rules! built {
        ($builder:expr, $has_credentials:expr, $empty:expr) => {{
            let mut builder = $builder;
            if !may_ask_instance && !$has_credentials(&builder) {
                let empty = Arc::new(StaticCredentialProvider::new($empty));
                builder = builder.with_skip_signature(true).with_credentials(empty);
            }
            Arc::new(
                builder
                    .with_url(root)
                    .with_retry(retry_config())
                    .with_http_connector(connector)
                    .build()?,
            )
        }};
    }
    Ok(match &root[..2] {
        "s3" => {
            let empty =
                AwsCredential { key_id: String::new(), secret_key: String::new(), token: None };
            built!(AmazonS3Builder::from_env(), has_aws_credentials, empty)
        }
        "gs" => {
            let empty = GcpCredential { bearer: String::new() };
            built!(GoogleCloudStorageBuilder::from_env(), has_google_credentials, empty)
        }
        _ => built!(
            MicrosoftAzureBuilder::from_env(),
            has_azure_credentials,
            AzureCredential::SASToken(Vec::new())
        ),
    })
}

fn has_aws_credentials(builder: &AmazonS3Builder) -> bool {
    use AmazonS3ConfigKey::{AccessKeyId, RoleArn, SecretAccessKey, WebIdentityTokenFile};
    let has = |key| builder.get_config_value(&key).is_some_and(|value| !value.is_empty());
    has(AccessKeyId) || has(SecretAccessKey) || has(WebIdentityTokenFile) && has(RoleArn)
}

fn has_google_credentials(builder: &GoogleCloudStorageBuilder) -> bool {
    use GoogleConfigKey::{ApplicationCredentials, ServiceAccount, ServiceAccountKey};
    let has = |key| builder.get_config_value(&key).is_some_and(|value| !value.is_empty());
    has(ServiceAccount) || has(ServiceAccountKey) || has(ApplicationCredentials)
}

fn has_azure_credentials(builder: &MicrosoftAzureBuilder) -> bool {
    use AzureConfigKey::{
        AccessKey, AuthorityId, ClientId, ClientSecret, FederatedTokenFile, SasKey, Token,
    };
    let has = |key| builder.get_config_value(&key).is_some_and(|value| !value.is_empty());
    let has_principal =
        has(ClientId) && has(AuthorityId) && (has(ClientSecret) || has(FederatedTokenFile));
    has(AccessKey) || has(SasKey) || has(Token) || has_principal
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_that_would_lead_to_a_metadata_service_are_no_credentials() {
        let aws = AmazonS3Builder::new()
            .with_config(AmazonS3ConfigKey::ContainerCredentialsRelativeUri, "/v2");
        assert!(!has_aws_credentials(&aws));
        assert!(has_aws_credentials(&aws.with_access_key_id("key")));
        let azure = MicrosoftAzureBuilder::new().with_client_id("managed identity");
        assert!(!has_azure_credentials(&azure));
        assert!(has_azure_credentials(&azure.with_access_key("key")));
    }
}
