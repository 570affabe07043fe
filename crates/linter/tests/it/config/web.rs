//! `extend` with a URL, against a server on loopback.

use std::collections::HashMap;
use std::net::TcpListener;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use sha2::{Digest, Sha256};
use tiny_http::{Header, Response};

use super::{THREE_FAULTS, codes, configured};
use crate::project::Project;

const STYLE: &str = "lint.select = ['T20']";

struct Server {
    http: Arc<tiny_http::Server>,
    /// Status and body by path. A redirect's body is its target.
    pages: Arc<Mutex<HashMap<String, (u16, String)>>>,
    requests: Arc<AtomicUsize>,
}

impl Server {
    fn start() -> Self {
        let server = Self {
            http: Arc::new(tiny_http::Server::http("127.0.0.1:0").unwrap()),
            pages: Arc::default(),
            requests: Arc::default(),
        };
        let (http, pages, requests) = (
            server.http.clone(),
            server.pages.clone(),
            server.requests.clone(),
        );
        thread::spawn(move || {
            for request in http.incoming_requests() {
                requests.fetch_add(1, Ordering::SeqCst);
                let page = pages.lock().unwrap().get(request.url()).cloned();
                let (status, body) = page.unwrap_or((404, String::new()));
                let mut response = Response::from_string(&body).with_status_code(status);
                if status == 302 {
                    response.add_header(Header::from_bytes("Location", body).unwrap());
                }
                // A client may hang up on a page that is too large.
                let _ = request.respond(response);
            }
        });
        server
    }

    /// Serves the page from now on, and gives its URL.
    fn serve(&self, path: &str, status: u16, body: &str) -> String {
        self.pages
            .lock()
            .unwrap()
            .insert(path.to_owned(), (status, body.to_owned()));
        format!("http://{}{path}", self.http.server_addr())
    }

    fn requests(&self) -> usize {
        self.requests.load(Ordering::SeqCst)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.http.unblock();
    }
}

fn extending(url: &str) -> Project {
    configured(&format!("extend = '{url}'"))
}

fn pinned(url: &str, content: &str) -> Project {
    configured(&format!(
        "extend = {{ url = '{url}', sha256 = '{:x}' }}",
        Sha256::digest(content)
    ))
}

#[test]
fn is_fetched_once_until_it_is_refreshed() {
    let server = Server::start();
    let url = server.serve("/style.toml", 200, STYLE);
    let project = extending(&url);
    project.write("sub/linter.toml", project.read("linter.toml"));
    assert_eq!(codes(&project, &[]), "T201");

    server.serve("/style.toml", 200, "lint.select = ['E7']");
    assert_eq!(codes(&project, &["--no-cache"]), "T201");
    assert_eq!(server.requests(), 1);

    project.run(&["config", "fetch"]).exits(0).prints(&url);
    assert_eq!(codes(&project, &[]), "E711");
    assert_eq!(server.requests(), 2);
}

#[test]
fn offline_says_what_is_missing_and_fetch_gets_it_for_every_folder() {
    let server = Server::start();
    let [first, second, nested] = ["/1", "/2", "/3"].map(|path| server.serve(path, 200, STYLE));
    let project = configured(&format!("extend = ['{first}', '{second}']"));
    project.write("sub/linter.toml", format!("extend = '{nested}'"));
    project.write("sub/b.py", THREE_FAULTS);
    for command in [
        &["check", "--offline"][..],
        &["config", "fetch", "--offline"],
    ] {
        project
            .run(command)
            .exits(2)
            .complains(&first)
            .complains(&second)
            .complains("config fetch");
    }
    assert_eq!(server.requests(), 0);

    project.run(&["config", "fetch"]).exits(0);
    assert_eq!(codes(&project, &["--offline"]), "T201 T201");
    assert_eq!(server.requests(), 3);
}

#[test]
fn a_failed_refresh_keeps_the_cached_copy() {
    let server = Server::start();
    let project = extending(&server.serve("/a", 200, STYLE));
    project.run(&["config", "fetch"]).exits(0);
    server.serve("/a", 200, "not TOML");
    project.run(&["config", "fetch"]).exits(2);
    assert_eq!(codes(&project, &["--offline"]), "T201");
}

#[test]
fn the_hash_must_match() {
    let server = Server::start();
    let url = server.serve("/a", 200, STYLE);
    assert_eq!(codes(&pinned(&url, STYLE), &[]), "T201");
    let actual = format!("{:x}", Sha256::digest(STYLE));
    pinned(&url, "other")
        .check(&[])
        .exits(2)
        .complains(&url)
        .complains("wrong hash")
        .complains(&actual);
}

/// Offline, so that the host is never contacted.
#[test]
fn plain_http_to_another_host_needs_a_hash() {
    let url = "http://example.invalid/a.toml";
    extending(url)
        .check(&["--offline"])
        .exits(2)
        .complains(url)
        .complains("plain http");
    pinned(url, STYLE)
        .check(&["--offline"])
        .exits(2)
        .complains("is not in the cache");
}

#[test]
fn a_bad_answer_names_the_entry_and_the_cause() {
    let server = Server::start();
    let large = "#".repeat(2 << 20);
    for (status, body, cause) in [
        (404, "", "404 Not Found"),
        (500, STYLE, "500 Internal Server Error"),
        (
            200,
            "\n<!DOCTYPE html><title>Sign in</title>",
            "an HTML page, not TOML",
        ),
        (200, &large, "too large"),
        (200, "\nline-lenght = 1", ":2: `line-lenght`: unknown key"),
        (200, "extend = 'a'", "cycle"),
        (302, "/a", "too many redirects"),
    ] {
        let url = server.serve("/a", status, body);
        extending(&url)
            .check(&[])
            .exits(2)
            .complains(&url)
            .complains(cause);
    }
}

#[test]
fn a_silent_server_meets_the_time_limit() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let project = extending(&format!("http://{}/a", listener.local_addr().unwrap()));
    let mut command = project.command(&["check"]);
    project
        .finish(command.env("LINTER_FETCH_TIMEOUT", "1"), "")
        .exits(2)
        .complains("timed out after 1 s");
}

#[test]
fn redirects_are_followed_and_paths_stay_on_the_server() {
    let server = Server::start();
    server.serve("/team/base.toml", 200, STYLE);
    server.serve("/team/moved.toml", 200, "extend = 'base.toml'");
    let project = extending(&server.serve("/team/a.toml", 302, "moved.toml"));
    project.write("base.toml", "lint.select = ['E7']");
    assert_eq!(codes(&project, &[]), "T201");
}

#[test]
fn a_relative_path_starts_where_the_redirect_led_also_from_the_cache() {
    let server = Server::start();
    server.serve("/v2/base.toml", 200, STYLE);
    server.serve("/v2/main.toml", 200, "extend = 'base.toml'");
    let project = extending(&server.serve("/latest.toml", 302, "/v2/main.toml"));
    assert_eq!(codes(&project, &[]), "T201");
    assert_eq!(codes(&project, &["--offline"]), "T201");

    server.serve("/latest.toml", 200, "extend = 'base.toml'");
    server.serve("/base.toml", 200, "lint.select = ['E7']");
    project.run(&["config", "fetch"]).exits(0);
    assert_eq!(codes(&project, &["--offline"]), "E711");
}

#[test]
fn a_missing_file_of_certificates_is_named() {
    let server = Server::start();
    let project = extending(&server.serve("/a", 200, STYLE).replace("http:", "https:"));
    let mut command = project.command(&["check"]);
    let run = project.finish(command.env("SSL_CERT_FILE", "missing.pem"), "");
    run.exits(2)
        .complains("cannot read `missing.pem`, which SSL_CERT_FILE names");
}

#[test]
fn a_password_is_kept_out_of_messages() {
    let server = Server::start();
    let url = server.serve("/a", 401, "").replace("://", "://me:made-up@");
    extending(&url)
        .check(&[])
        .exits(2)
        .complains("401")
        .omits("made-up");
}

#[test]
fn it_cannot_choose_the_interpreter_or_a_place_to_write() {
    let server = Server::start();
    let config = "python = 'theirs'\ncache-dir = 'theirs'\nbaseline = 'theirs'";
    let project = extending(&server.serve("/a", 200, config));
    let mut run = project
        .check(&["--show-settings", "a.py"])
        .exits(0)
        .omits("theirs");
    for key in ["python", "cache-dir", "baseline"] {
        run = run.complains(&format!("`{key}`: ignored"));
    }
}
