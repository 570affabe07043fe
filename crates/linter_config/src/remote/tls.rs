//! The certificate authorities that a fetch trusts.

use std::sync::LazyLock;

use ureq::tls::{Certificate, RootCerts, TlsConfig};

pub(super) const FILE_VARIABLE: &str = "SSL_CERT_FILE";

/// Read once, since the system's store takes a while.
pub(super) static CONFIG: LazyLock<Result<TlsConfig, String>> = LazyLock::new(|| {
    let file = std::env::var_os(FILE_VARIABLE).filter(|path| !path.is_empty());
    if let Some(path) = &file
        && let Err(error) = std::fs::read(path)
    {
        let path = path.display();
        return Err(format!(
            "cannot read `{path}`, which {FILE_VARIABLE} names: {error}"
        ));
    }
    // This follows `SSL_CERT_FILE` and `SSL_CERT_DIR` where they are set.
    let system = rustls_native_certs::load_native_certs();
    for error in &system.errors {
        log::debug!("Some certificate authorities were not read: {error}");
    }
    // A container may have no store, and Windows fills its own only on demand.
    let built_in = webpki_root_certs::TLS_SERVER_ROOT_CERTS.iter();
    let all = (system.certs.iter()).chain(built_in.filter(|_| file.is_none()));
    let roots = RootCerts::from(all.map(|der| Certificate::from_der(der).to_owned()));
    Ok(TlsConfig::builder().root_certs(roots).build())
});
