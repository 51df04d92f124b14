//! Amazon's S3, and the stores that speak its language.
//!
//! Left to itself, `object_store` would ask the instance metadata service whenever it finds no
//! credentials. So, as for the other stores, it is not started at all for anonymous access.

use std::io;
use std::iter;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use object_store::aws::AmazonS3ConfigKey::{self as Key, *};
use object_store::aws::{AmazonS3Builder, AwsAuthorizer, AwsCredentialProvider};
use object_store::client::HttpRequest;

use super::profile::Profile;
use super::store::{Connector, Store, check_printable, is_true, retry_config};
use crate::source::remote::failure;
use crate::source::remote::reply::Refusal;
use crate::source::remote::transport::{Transport, Trust};
use crate::source::remote::user_files::{self, variable};

/// What a profile calls the settings that make up credentials.
const IN_PROFILE: [&[(&str, Key)]; 2] = [
    &[
        ("aws_access_key_id", AccessKeyId),
        ("aws_secret_access_key", SecretAccessKey),
        ("aws_session_token", Token),
    ],
    &[
        ("web_identity_token_file", WebIdentityTokenFile),
        ("role_arn", RoleArn),
        ("role_session_name", RoleSessionName),
    ],
];
/// Settings of a profile whose credentials only the AWS command line can obtain.
const DELEGATING: [&str; 5] =
    ["sso_session", "sso_start_url", "source_profile", "credential_source", "credential_process"];

pub struct S3 {
    bucket: String,
    endpoint: Option<String>,
    is_bucket_in_host: bool,
    region: Mutex<String>,
    trust: Trust,
    is_paid_by_requester: bool,
    credentials: Option<AwsCredentialProvider>,
    /// Whether the credentials are the default profile's, which a public bucket does not need.
    may_drop_credentials: bool,
    has_dropped_credentials: AtomicBool,
}

fn setting(builder: &AmazonS3Builder, key: Key) -> Option<String> {
    builder.get_config_value(&key).filter(|value| !value.is_empty())
}

fn has_credentials(builder: &AmazonS3Builder) -> bool {
    let has = |key| setting(builder, key).is_some();
    has(AccessKeyId) || has(SecretAccessKey) || has(WebIdentityTokenFile) && has(RoleArn)
}

/// The profile's credentials alone, so that none is mixed with a token of the environment.
fn of_profile(profile: &Profile) -> io::Result<Option<AmazonS3Builder>> {
    let built = IN_PROFILE.iter().map(|settings| {
        let given = settings.iter().filter_map(|&(name, key)| Some((key, profile.get(name)?)));
        given.fold(AmazonS3Builder::new(), |builder, (key, value)| builder.with_config(key, value))
    });
    let delegating = DELEGATING.into_iter().find(|name| profile.get(name).is_some());
    match (built.into_iter().find(has_credentials), &profile.chosen, delegating) {
        (None, Some(name), Some(setting)) => Err(io::Error::other(format!(
            "the profile `{name}` gets its keys by {setting}, which is not supported; \
             first run: eval \"$(aws configure export-credentials --format env)\""
        ))),
        (found, ..) => Ok(found),
    }
}

impl S3 {
    pub fn open(bucket: &str, transport: &Transport) -> io::Result<Self> {
        let (environment, profile) = (AmazonS3Builder::from_env(), Profile::load()?);
        let mut s3 = Self::unsigned(bucket, &environment, &profile);
        if transport.access.is_anonymous || is_true(setting(&environment, SkipSignature)) {
            return Ok(s3);
        }
        let builder = if has_credentials(&environment) {
            environment
        } else if let Some(mut builder) = of_profile(&profile)? {
            s3.may_drop_credentials = profile.chosen.is_none();
            if let Some(endpoint) = setting(&environment, StsEndpoint) {
                builder = builder.with_config(StsEndpoint, endpoint);
            }
            builder
        } else if transport.access.may_ask_instance {
            environment
        } else {
            return Ok(s3);
        };
        let built = builder
            .with_bucket_name(bucket)
            .with_region(s3.region().unwrap_or_default())
            .with_retry(retry_config(transport))
            .with_http_connector(Connector::new(transport, s3.trust())?)
            .build();
        s3.credentials = Some(built.map_err(failure::of_credentials)?.credentials().clone());
        Ok(s3)
    }

    fn unsigned(bucket: &str, environment: &AmazonS3Builder, profile: &Profile) -> Self {
        let endpoint = [S3Endpoint, Endpoint].into_iter().find_map(|key| setting(environment, key));
        let in_profile = || profile.get("s3.endpoint_url").or(profile.get("endpoint_url"));
        let region = setting(environment, Region).or(profile.get("region"));
        let bundle = variable("AWS_CA_BUNDLE").or(profile.get("ca_bundle"));
        Self {
            bucket: bucket.to_owned(),
            endpoint: endpoint.or_else(in_profile),
            is_bucket_in_host: is_true(setting(environment, VirtualHostedStyleRequest)),
            region: Mutex::new(region.unwrap_or("us-east-1".into())),
            trust: bundle.map_or(Trust::System, |path| Trust::Bundle(user_files::path_of(&path))),
            is_paid_by_requester: setting(environment, RequestPayer)
                .is_some_and(|payer| payer == "requester" || is_true(Some(payer))),
            credentials: None,
            may_drop_credentials: false,
            has_dropped_credentials: AtomicBool::new(false),
        }
    }
}

impl Store for S3 {
    fn root(&self) -> String {
        let (bucket, region) = (&self.bucket, self.region().unwrap_or_default());
        let domain = if region.starts_with("cn-") { "amazonaws.com.cn" } else { "amazonaws.com" };
        match (self.endpoint.as_ref().map(|url| url.trim_end_matches('/')), self.is_bucket_in_host)
        {
            (Some(endpoint), true) => endpoint.to_owned(),
            (Some(endpoint), false) => format!("{endpoint}/{bucket}"),
            (None, true) => format!("https://{bucket}.s3.{region}.{domain}"),
            (None, false) => format!("https://s3.{region}.{domain}/{bucket}"),
        }
    }

    fn sign(&self, request: &mut HttpRequest, transport: &Transport) -> io::Result<()> {
        let is_wanted = !self.has_dropped_credentials.load(Ordering::Relaxed);
        let Some(provider) = self.credentials.as_ref().filter(|_| is_wanted) else { return Ok(()) };
        let credential = transport
            .runtime
            .block_on(provider.get_credential())
            .map_err(failure::of_credentials)?;
        let region = self.region().unwrap_or_default();
        check_printable(iter::once(&region).chain([&credential.key_id]).chain(&credential.token))?;
        AwsAuthorizer::new(&credential, "s3", &region)
            .with_request_payer(self.is_paid_by_requester)
            .try_authorize(request, None)
            .map_err(failure::of_credentials)
    }

    fn trust(&self) -> Trust {
        self.trust.clone()
    }

    fn region(&self) -> Option<String> {
        Some(self.region.lock().unwrap_or_else(PoisonError::into_inner).clone())
    }

    fn move_to(&self, region: &str) {
        *self.region.lock().unwrap_or_else(PoisonError::into_inner) = region.to_owned();
    }

    fn may_go_unsigned(&self, refusal: &Refusal) -> bool {
        let of_keys =
            ["ExpiredToken", "InvalidAccessKeyId", "InvalidToken", "SignatureDoesNotMatch"];
        self.may_drop_credentials
            && refusal.code.as_deref().is_some_and(|code| of_keys.contains(&code))
    }

    fn go_unsigned(&self) {
        self.has_dropped_credentials.store(true, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_that_would_lead_to_a_metadata_service_are_no_credentials() {
        let builder = AmazonS3Builder::new().with_config(ContainerCredentialsRelativeUri, "/v2");
        assert!(!has_credentials(&builder));
        assert!(has_credentials(&builder.with_access_key_id("key")));
    }

    #[test]
    fn a_bucket_is_asked_in_the_region_that_it_names() {
        let s3 = S3::unsigned("forecasts", &AmazonS3Builder::new(), &Profile::default());
        assert_eq!(s3.root(), "https://s3.us-east-1.amazonaws.com/forecasts");
        s3.move_to("eu-central-1");
        assert_eq!(s3.root(), "https://s3.eu-central-1.amazonaws.com/forecasts");
    }
}
