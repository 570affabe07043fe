//! Tested apart from a fetch, which would look the hosts up.

#[path = "../../src/remote/no_proxy.rs"]
mod subject;

#[test]
fn entries_are_domains_addresses_and_networks() {
    for (url, listed, unlisted) in [
        (
            "https://git.Corp.example",
            &[
                "*",
                "corp.example",
                ".CORP.example",
                "*.corp.example",
                "a, git.corp.example.",
                "corp.example:443",
            ][..],
            &[
                "",
                ",",
                "orp.example",
                "git",
                "corp.example:80",
                "10.0.0.0/0",
            ][..],
        ),
        (
            "http://10.1.2.3:8080",
            &["10.1.2.3", "10.1.2.3:8080", "10.0.0.0/8", "0.0.0.0/0"],
            &["2.3", "10.1.2.3:80", "10.0.0.0/16", "10.1.2.3/33", "::/0"],
        ),
        (
            "https://[fd00::1]",
            &["fd00::1", "[fd00::1]", "[fd00::1]:443", "fd00::/8", "::/0"],
            &["fd00::2", "[fd00::1]:1", "fe00::/8"],
        ),
    ] {
        let url = url.parse().unwrap();
        for list in listed {
            assert!(subject::lists(list, &url), "{list} {url}");
        }
        for list in unlisted {
            assert!(!subject::lists(list, &url), "{list} {url}");
        }
    }
}
