//! Certificates, proxies and credentials, against servers on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};
use std::thread;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use super::configured;
use crate::project::{Project, Run};

/// It signed `server.pem`, which is for 127.0.0.1. Its own key was thrown away.
const AUTHORITY: &str = include_str!("tls/authority.pem");
const STYLE: &str = "200 OK\r\n\r\nlint.select = ['T20']";

/// Gives each request the answer for its path: a status, any headers, and a body.
struct Server {
    port: u16,
    /// The head of each.
    requests: Arc<Mutex<Vec<String>>>,
}

impl Server {
    fn start(
        tls: Option<ServerConfig>,
        answer: impl Fn(&str, u16) -> String + Send + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let (requests, tls) = (Arc::<Mutex<Vec<String>>>::default(), tls.map(Arc::new));
        let log = Arc::clone(&requests);
        thread::spawn(move || {
            let respond = |head: String| {
                let answer = answer(head.split(' ').nth(1).unwrap_or_default(), port);
                log.lock().unwrap().push(head);
                let (head, body) = answer.split_once("\r\n\r\n").unwrap_or((&answer, ""));
                format!(
                    "HTTP/1.1 {head}\r\nContent-Length: {}\r\n\r\n{body}",
                    body.len()
                )
            };
            for stream in listener.incoming().flatten() {
                match &tls {
                    Some(tls) => {
                        let connection = ServerConnection::new(Arc::clone(tls)).unwrap();
                        exchange(StreamOwned::new(connection, stream), respond);
                    }
                    None => exchange(stream, respond),
                }
            }
        });
        Self { port, requests }
    }

    fn take_requests(&self) -> Vec<String> {
        std::mem::take(&mut self.requests.lock().unwrap())
    }
}

fn exchange(mut stream: impl Read + Write, respond: impl Fn(String) -> String) {
    let lines = BufReader::new(&mut stream).lines().map_while(Result::ok);
    let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    // A client that does not trust the certificate hangs up.
    let _ = stream.write_all(respond(head.join("\n")).as_bytes());
    let _ = stream.flush();
}

fn tls() -> Option<ServerConfig> {
    let chain = vec![CertificateDer::from_pem_slice(include_bytes!("tls/server.pem")).unwrap()];
    let key = PrivateKeyDer::from_pem_slice(include_bytes!("tls/server.key")).unwrap();
    let provider = Arc::new(rustls::crypto::aws_lc_rs::default_provider());
    let config =
        ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
    let config = config.unwrap().with_no_client_auth();
    Some(config.with_single_cert(chain, key).unwrap())
}

fn fetch(project: &Project, variables: &[(&str, &str)]) -> Run {
    let mut command = project.command(&["config", "fetch"]);
    project.finish(command.envs(variables.iter().copied()), "")
}

#[test]
fn the_systems_authorities_are_trusted_and_no_others() {
    let server = Server::start(tls(), |_, _| STYLE.to_owned());
    let project = configured(&format!("extend = 'https://127.0.0.1:{}/a'", server.port));
    project.write("authorities/0a1b2c3d.0", AUTHORITY);
    fetch(&project, &[]).exits(2).complains("SSL_CERT_FILE");
    fetch(&project, &[("SSL_CERT_DIR", "authorities")]).exits(0);
    fetch(&project, &[("SSL_CERT_FILE", "authorities/0a1b2c3d.0")]).exits(0);
}

#[test]
fn the_proxy_is_the_one_for_the_scheme_unless_the_host_is_exempt() {
    let site = Server::start(None, |_, _| "404 Not Found".to_owned());
    let proxy = Server::start(None, |_, _| "403 Forbidden".to_owned());
    let address = format!("http://me:p%40ss@127.0.0.1:{}", proxy.port);
    // 127.0.0.1 in a spelling that does not count as this machine.
    let host = format!("[::ffff:7f00:1]:{}", site.port);
    let project = configured(&format!("extend = 'https://{host}/a'"));
    let is_proxied = |variables: &[(&str, &str)]| {
        let limit = [("LINTER_FETCH_TIMEOUT", "1")];
        let run = fetch(&project, &[variables, &limit].concat())
            .exits(2)
            .omits("p%40ss");
        let requests = proxy.take_requests();
        for request in &requests {
            assert!(request.starts_with(&format!("CONNECT {host}")), "{request}");
            assert!(request.contains("Basic bWU6cEBzcw=="), "{request}");
            assert!(run.stderr.contains(variables[0].0), "{run}");
        }
        !requests.is_empty()
    };
    assert!(is_proxied(&[
        ("HTTPS_PROXY", &address),
        ("all_proxy", "not a proxy")
    ]));
    assert!(is_proxied(&[
        ("https_proxy", &address),
        ("HTTPS_PROXY", "not a proxy")
    ]));
    assert!(is_proxied(&[("ALL_PROXY", &address), ("https_proxy", "")]));
    assert!(is_proxied(&[
        ("https_proxy", &address),
        ("no_proxy", "corp.example")
    ]));
    assert!(!is_proxied(&[("HTTP_PROXY", &address)]));
    assert!(!is_proxied(&[
        ("https_proxy", &address),
        ("NO_PROXY", "a, ::ffff:0:0/96")
    ]));
    let run = fetch(&project, &[("https_proxy", "not a proxy")]);
    run.exits(2).complains("https_proxy is not the URL");
}

#[test]
fn credentials_are_decoded_and_go_to_their_own_server_alone() {
    let other = Server::start(None, |path, _| match path {
        "/last" => "200 OK\r\n\r\nextend = 'sibling'".to_owned(),
        _ => STYLE.to_owned(),
    });
    let elsewhere = other.port;
    let own = Server::start(None, move |path, port| match path {
        "/first" => format!("301 Moved\r\nLocation: http://127.0.0.1:{port}/second"),
        "/second" => "308 Moved\r\nLocation: third".to_owned(),
        "/third" => "200 OK\r\n\r\nextend = 'away'".to_owned(),
        _ => format!("302 Found\r\nLocation: http://127.0.0.1:{elsewhere}/last"),
    });
    let url = format!("http://me%40corp:p%2Fss@127.0.0.1:{}/first", own.port);
    fetch(&configured(&format!("extend = '{url}'")), &[]).exits(0);
    let carry = |server: &Server, text: &str| -> Vec<bool> {
        let requests = server.take_requests();
        requests.iter().map(|it| it.contains(text)).collect()
    };
    // `me@corp:p/ss`
    assert_eq!(carry(&own, "Basic bWVAY29ycDpwL3Nz"), [true; 4]);
    assert_eq!(carry(&other, "Basic"), [false; 2]);
}
