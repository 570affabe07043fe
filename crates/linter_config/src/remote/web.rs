//! A config at a URL.

use std::fmt::{self, Display};
use std::io::Read;
use std::time::{Duration, Instant};

use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::percent_decode_str;
use schemars::JsonSchema;
use serde::Deserialize;
use ureq::http::Response;
use ureq::{Agent, Body};
use url::Url;

use super::address::{is_loopback, without_credentials};
use super::fetch::{Fetched, RemoteFile, SIZE_LIMIT, sha256, timed_out, too_large};
use super::{proxy, tls};

const REDIRECT_LIMIT: usize = 10;
/// The other 3xx codes name no single new place (RFC 9110, 15.4).
const REDIRECTS: [u16; 5] = [301, 302, 303, 307, 308];

/// A config at a URL.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UrlOptions {
    pub(crate) url: String,
    /// The SHA-256 hash that the file must have, in hexadecimal.
    #[schemars(regex(pattern = "^[0-9a-fA-F]{64}$"))]
    pub(crate) sha256: Option<String>,
}

#[derive(Clone, Debug, Eq)]
pub(crate) struct WebFile {
    url: Url,
    sha256: Option<String>,
    /// Where its relative paths start.
    base: Url,
}

impl PartialEq for WebFile {
    fn eq(&self, other: &Self) -> bool {
        (&self.url, &self.sha256) == (&other.url, &other.sha256)
    }
}

impl WebFile {
    pub(crate) fn new(url: Url, sha256: Option<String>) -> Result<Self, String> {
        let file = Self {
            base: url.clone(),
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

    pub(super) fn with_base(self, base: Url) -> Self {
        Self { base, ..self }
    }

    /// The credentials go along to the same scheme, host and port, and nowhere else.
    fn join(&self, reference: &str) -> Result<Url, String> {
        let mut url =
            (self.base.join(reference)).map_err(|error| format!("`{reference}`: {error}"))?;
        if url.origin() == self.url.origin() && !url.authority().contains('@') {
            // Neither fails for a URL with a host.
            let named = url.set_username(self.url.username());
            named.and(url.set_password(self.url.password())).ok();
        }
        Ok(url)
    }

    /// The URL without its credentials and its fragment.
    fn address(&self) -> Url {
        let mut url = self.url.clone();
        url.set_password(None).and(url.set_username("")).ok();
        url.set_fragment(None);
        url
    }

    fn authorization(&self) -> Option<String> {
        let (user, password) = (self.url.username(), self.url.password());
        let pair = format!("{user}:{}", password.unwrap_or_default());
        let pair: Vec<u8> = percent_decode_str(&pair).collect();
        (pair != b":").then(|| format!("Basic {}", BASE64_STANDARD.encode(pair)))
    }

    fn get(&self, start: Instant, time_limit: Duration) -> Result<Response<Body>, String> {
        // A proxy would reach its own machine, not this one.
        let (proxy, variable) = match is_loopback(&self.url) {
            true => (None, None),
            false => proxy::for_url(&self.url)?.unzip(),
        };
        let is_encrypted = self.url.scheme() == "https"
            || (proxy.as_ref()).is_some_and(|it| it.protocol() == ureq::ProxyProtocol::Https);
        let mut config = Agent::config_builder()
            .timeout_global(Some(time_limit.saturating_sub(start.elapsed())))
            .http_status_as_error(false)
            .proxy(proxy)
            .max_redirects(0);
        if is_encrypted {
            config = config.tls_config(tls::CONFIG.clone()?);
        }
        let mut request = config.build().new_agent().get(self.address().as_str());
        if let Some(value) = self.authorization() {
            request = request.header("Authorization", value);
        }
        request.call().map_err(|error| {
            let cause = explain(error, time_limit);
            match variable {
                Some(variable) => format!("{cause} (through the proxy that {variable} names)"),
                None => cause,
            }
        })
    }
}

fn explain(error: ureq::Error, time_limit: Duration) -> String {
    let message = error.to_string();
    match error {
        ureq::Error::Timeout(_) => timed_out(time_limit),
        // It comes wrapped in an I/O error, of a type that ureq does not export.
        _ if message.contains("UnknownIssuer") => format!(
            "no trusted authority signed the server's certificate; add the authority to the \
             system's store, or name its file in {}",
            tls::FILE_VARIABLE
        ),
        _ => message,
    }
}

impl RemoteFile for WebFile {
    fn identity(&self) -> String {
        format!("{} {:?}", self.url, self.sha256)
    }

    fn fetch(&self, time_limit: Duration) -> Result<Fetched, String> {
        let start = Instant::now();
        let mut hop = self.clone();
        // Redirects are followed here, so that each is held to the rules on plain http, proxies
        // and credentials.
        for _ in 0..=REDIRECT_LIMIT {
            let response = hop.get(start, time_limit)?;
            let status = response.status();
            let target = response.headers().get("location");
            if let Some(target) = target.filter(|_| REDIRECTS.contains(&status.as_u16())) {
                let target = hop.join(&String::from_utf8_lossy(target.as_bytes()))?;
                hop = Self::new(target, self.sha256.clone())?;
                continue;
            }
            if !status.is_success() {
                return Err(format!("the server answered {status}"));
            }
            // The limit counts bytes after decompression.
            let mut bytes = Vec::new();
            let mut body = response.into_body().into_reader().take(SIZE_LIMIT + 1);
            body.read_to_end(&mut bytes)
                .map_err(|error| explain(error.into(), time_limit))?;
            return if body.limit() == 0 {
                Err(too_large())
            } else {
                Ok(Fetched {
                    bytes,
                    redirected_to: (hop != *self).then(|| hop.address()),
                })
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

impl Display for WebFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&without_credentials(self.url.as_str()))
    }
}
