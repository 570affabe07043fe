//! The hosts that the `no_proxy` variable lists.

use std::net::IpAddr;

use url::{Host, Url};

pub(super) fn lists(list: &str, url: &Url) -> bool {
    let mut entries = list.split(|it: char| it == ',' || it.is_whitespace());
    entries.any(|entry| !entry.is_empty() && covers(entry, url))
}

/// Whether an entry of `no_proxy` holds for `url`: `*`, a domain with its subdomains, an address
/// or a network. A domain or an address may have a port.
fn covers(entry: &str, url: &Url) -> bool {
    let (pattern, port) = match entry.rsplit_once(':') {
        Some((host, port)) if host.ends_with(']') || !host.contains(':') => (host, Some(port)),
        _ => (entry, None),
    };
    if port.is_some_and(|port| port.parse().ok() != url.port_or_known_default()) {
        return false;
    }
    match url.host() {
        _ if pattern == "*" => true,
        Some(Host::Domain(host)) => {
            let domain = pattern
                .trim_start_matches('*')
                .trim_matches('.')
                .to_lowercase();
            let subdomain = host.trim_end_matches('.').strip_suffix(&domain);
            subdomain.is_some_and(|it| it.is_empty() || it.ends_with('.'))
        }
        Some(Host::Ipv4(address)) => is_in_network(address.into(), pattern),
        Some(Host::Ipv6(address)) => is_in_network(address.into(), pattern),
        None => false,
    }
}

/// `network` is an address, with or without a prefix length: `10.0.0.0/8`.
fn is_in_network(address: IpAddr, network: &str) -> bool {
    let (base, prefix) = network.split_once('/').unzip();
    let base = base.unwrap_or(network).trim_matches(['[', ']']);
    let (difference, width) = match (address, base.parse()) {
        (IpAddr::V4(own), Ok(IpAddr::V4(base))) => {
            ((own.to_bits() ^ base.to_bits()).into(), u32::BITS)
        }
        (IpAddr::V6(own), Ok(IpAddr::V6(base))) => (own.to_bits() ^ base.to_bits(), u128::BITS),
        _ => return false,
    };
    let prefix = prefix.map_or(Some(width), |it| it.parse().ok());
    let host_bits = prefix.and_then(|prefix| width.checked_sub(prefix));
    host_bits.is_some_and(|bits| u128::checked_shr(difference, bits).unwrap_or(0) == 0)
}
