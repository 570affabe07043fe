//! Questions about the address of a remote config.

use url::{Host, Url};

pub(super) fn is_loopback(url: &Url) -> bool {
    // Hosts of schemes that `url` does not know, such as `git`, are left as text.
    match url.host_str().map(Host::parse) {
        Some(Ok(Host::Domain(name))) => name == "localhost",
        Some(Ok(Host::Ipv4(address))) => address.is_loopback(),
        Some(Ok(Host::Ipv6(address))) => address.is_loopback(),
        _ => false,
    }
}

/// The address without any password or token, for messages.
pub(super) fn without_credentials(address: &str) -> String {
    match Url::parse(address) {
        Ok(mut url) if url.scheme().starts_with("http") && url.authority().contains('@') => {
            // Neither fails for a URL with a host.
            url.set_password(None).and(url.set_username("")).ok();
            url.into()
        }
        _ => address.to_owned(),
    }
}
