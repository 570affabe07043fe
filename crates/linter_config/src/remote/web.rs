//! A config at a URL.

use std::fmt::{self, Display};
use std::io::Read;
use std::time::{Duration, Instant};

use schemars::JsonSchema;
use serde::Deserialize;
use ureq::http::Response;
use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};
use ureq::{Agent, Body};
use url::Url;

use super::{
    RemoteFile, SIZE_LIMIT, is_loopback, sha256, timed_out, too_large, without_credentials,
};

const REDIRECT_LIMIT: usize = 10;
const CERTIFICATES_VARIABLE: &str = "SSL_CERT_FILE";

/// A config at a URL.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UrlOptions {
    pub(crate) url: String,
    /// The SHA-256 hash that the file must have, in hexadecimal.
    #[schemars(regex(pattern = "^[0-9a-fA-F]{64}$"))]
    pub(crate) sha256: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct WebFile {
    url: Url,
    sha256: Option<String>,
}

impl WebFile {
    pub(crate) fn new(url: Url, sha256: Option<String>) -> Result<Self, String> {
        let file = Self {
            url,
            sha256: sha256.map(|hash| hash.to_ascii_lowercase()),
        };
        if let Some(hash) = &file.sha256
            && !(hash.len() == 64 && hash.bytes().all(|byte| byte.is_ascii_hexdigit()))
        {
            return Err(format!(
                "the `sha256` of `{file}` must be 64 hexadecimal digits"
            ));
        }
        match file.url.scheme() {
            "https" => Ok(file),
            "http" if file.sha256.is_some() || is_loopback(&file.url) => Ok(file),
            "http" => Err(format!(
                "`{file}` is plain http, which anyone on the way could change; \
                 use https, or give its `sha256`"
            )),
            _ => Err(format!("`{file}` is not an https or http URL")),
        }
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.url.path_segments()?.next_back()
    }

    pub(crate) fn sibling(&self, path: &str) -> Result<Self, String> {
        Self::new(self.join(path)?, None)
    }

    fn join(&self, reference: &str) -> Result<Url, String> {
        self.url
            .join(reference)
            .map_err(|error| format!("`{reference}`: {error}"))
    }

    fn get(&self, tls: TlsConfig, time_left: Duration) -> Result<Response<Body>, ureq::Error> {
        let mut config = Agent::config_builder()
            .timeout_global(Some(time_left))
            .http_status_as_error(false)
            .tls_config(tls)
            .max_redirects(0);
        if is_loopback(&self.url) {
            config = config.proxy(None);
        }
        config.build().new_agent().get(self.url.as_str()).call()
    }
}

impl RemoteFile for WebFile {
    fn identity(&self) -> String {
        format!("{} {:?}", self.url, self.sha256)
    }

    fn fetch(&self, time_limit: Duration) -> Result<Vec<u8>, String> {
        let start = Instant::now();
        let explain = |error: ureq::Error| match error {
            ureq::Error::Timeout(_) => timed_out(time_limit),
            error => error.to_string(),
        };

        let mut hop = self.clone();
        // Redirects are followed here, so that each is held to the rule on plain http.
        for _ in 0..REDIRECT_LIMIT {
            let tls = if hop.url.scheme() == "https" {
                tls_config()?
            } else {
                TlsConfig::default()
            };
            let response = hop
                .get(tls, time_limit.saturating_sub(start.elapsed()))
                .map_err(explain)?;
            let status = response.status();
            let target = response
                .headers()
                .get("location")
                .and_then(|value| value.to_str().ok());
            if let Some(target) = target.filter(|_| status.is_redirection()) {
                hop = Self::new(hop.join(target)?, self.sha256.clone())?;
                continue;
            }
            if !status.is_success() {
                return Err(format!("the server answered {status}"));
            }
            // The limit counts bytes after decompression.
            let mut bytes = Vec::new();
            let mut body = response.into_body().into_reader().take(SIZE_LIMIT + 1);
            body.read_to_end(&mut bytes)
                .map_err(|error| explain(error.into()))?;
            return if body.limit() == 0 {
                Err(too_large())
            } else {
                Ok(bytes)
            };
        }
        Err("too many redirects".to_owned())
    }

    fn verify(&self, bytes: &[u8]) -> Result<(), String> {
        let actual = sha256(bytes);
        match &self.sha256 {
            Some(expected) if *expected != actual => Err(format!(
                "`{self}` has the wrong hash: its sha256 is {actual}, but the entry expects {expected}"
            )),
            _ => Ok(()),
        }
    }
}

/// A company's own certificate authorities may take the place of the built-in ones.
fn tls_config() -> Result<TlsConfig, String> {
    let Some(path) = std::env::var_os(CERTIFICATES_VARIABLE).filter(|path| !path.is_empty()) else {
        return Ok(TlsConfig::default());
    };
    let pem = std::fs::read(&path).map_err(|error| {
        format!(
            "cannot read `{}`, which {CERTIFICATES_VARIABLE} names: {error}",
            path.display()
        )
    })?;
    let certificates = parse_pem(&pem).filter_map(|item| match item {
        Ok(PemItem::Certificate(certificate)) => Some(certificate),
        _ => None,
    });
    Ok(TlsConfig::builder()
        .root_certs(RootCerts::from(certificates))
        .build())
}

impl Display for WebFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&without_credentials(self.url.as_str()))
    }
}
