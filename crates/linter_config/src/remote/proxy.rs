//! Chooses the proxy for a URL from the environment, as curl does.

use ureq::Proxy;
use url::Url;

use super::no_proxy;

/// The proxy, and the variable that names it.
pub(super) fn for_url(url: &Url) -> Result<Option<(Proxy, String)>, String> {
    let named = variable(&format!("{}_proxy", url.scheme())).or_else(|| variable("all_proxy"));
    let is_exempt = variable("no_proxy").is_some_and(|(_, list)| no_proxy::lists(&list, url));
    let Some((name, address)) = named.filter(|_| !is_exempt) else {
        return Ok(None);
    };
    // The value is not shown, since it may hold a password.
    match Proxy::new(address.trim()) {
        Ok(proxy) => Ok(Some((proxy, name))),
        Err(_) => Err(format!("{name} is not the URL of an HTTP or SOCKS proxy")),
    }
}

/// The name and value of the variable in lower case, or else in upper case.
fn variable(name: &str) -> Option<(String, String)> {
    let mut spellings = [name.to_owned(), name.to_uppercase()].into_iter();
    spellings.find_map(|name| {
        let value = std::env::var(&name)
            .ok()
            .filter(|it| !it.trim().is_empty())?;
        Some((name, value))
    })
}
