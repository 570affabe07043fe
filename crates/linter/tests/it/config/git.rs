//! `extend` with a git repository.

use std::path::PathBuf;

use super::{codes, configured};
use crate::project::{Project, Run};

/// A project, and beside it a repository whose `linter.toml` selects T201 at the tag `v1`, E711 on
/// the branch `next`, and F401 on the default branch.
struct Team {
    project: Project,
    repository: PathBuf,
}

impl Team {
    fn new() -> Self {
        Self::with_hash("sha1")
    }

    fn with_hash(algorithm: &str) -> Self {
        let project = configured("");
        let team = Self {
            repository: project.home().join("style"),
            project,
        };
        team.project.write(
            team.repository.join("sub/all.toml"),
            "extend = '../linter.toml'",
        );
        team.git(&["init", "--object-format", algorithm]);
        team.commit("T201");
        team.git(&["tag", "--annotate", "--message=One", "v1"]);
        team.commit("E711");
        team.git(&["branch", "next"]);
        team.commit("F401");
        team
    }

    fn git(&self, args: &[&str]) -> String {
        let place = ["-C", self.repository.to_str().unwrap()];
        let author = [
            "-c",
            "user.name=Tester",
            "-c",
            "user.email=tester@example.com",
        ];
        self.project
            .git(&[&place[..], &author, args].concat())
            .trim()
            .to_owned()
    }

    fn commit(&self, code: &str) {
        self.project.write(
            self.repository.join("linter.toml"),
            format!("lint.select = ['{code}']"),
        );
        self.git(&["add", "."]);
        self.git(&["commit", "--message", code]);
    }

    /// Extends the repository with these further keys, and fetches.
    fn fetch(&self, keys: &str) -> Run {
        let url = url::Url::from_file_path(&self.repository).unwrap();
        self.fetch_entry(&format!("git = '{url}', {keys}"))
    }

    fn fetch_entry(&self, entry: &str) -> Run {
        self.project
            .write("linter.toml", format!("extend = {{ {entry} }}"));
        let mut command = self.project.command(&["config", "fetch"]);
        // As in a git hook.
        command
            .env("PATH", std::env::var_os("PATH").unwrap())
            .env("GIT_DIR", self.project.path(".git"));
        self.project.finish(&mut command, "")
    }
}

/// The checks run with no git on the `PATH`, so they can only use the cache.
#[test]
fn is_read_at_a_tag_a_branch_or_a_commit() {
    let team = Team::new();
    let first = team.git(&["rev-parse", "HEAD~2"]);
    for (keys, expected) in [
        ("tag = 'v1'", "T201"),
        ("branch = 'next', path = 'sub/all.toml'", "E711"),
        (&format!("rev = '{first}'"), "T201"),
        (&format!("rev = '{}'", &first[..8]), "T201"),
        ("path = './linter.toml'", "F401"),
    ] {
        team.fetch(keys).exits(0);
        assert_eq!(codes(&team.project, &[]), expected, "{keys}");
    }
    assert!(!team.project.path(".git").exists());
}

#[test]
fn a_branch_moves_only_on_a_fetch() {
    let team = Team::new();
    let entry = "git = '../home/style'";
    team.fetch_entry(entry).exits(0);
    team.commit("T201");
    assert_eq!(codes(&team.project, &[]), "F401");
    team.fetch_entry(entry).exits(0);
    assert_eq!(codes(&team.project, &[]), "T201");
}

#[test]
fn what_is_wrong_or_missing_is_named() {
    let team = Team::new();
    for (keys, cause) in [
        ("tag = 'v9'", "refs/tags/v9"),
        ("path = 'none.toml'", "'none.toml' does not exist"),
        (
            "tag = 'v1', branch = 'next'",
            "only one of `tag`, `branch` and `rev`",
        ),
        (
            "path = '../outside.toml'",
            "not the path of a file in the git repository",
        ),
    ] {
        team.fetch(keys)
            .exits(2)
            .complains("linter.toml:1: `extend`")
            .complains(cause);
    }
}

#[test]
fn nothing_reaches_git_as_an_option() {
    for (entry, cause) in [
        (
            "git = '--version'",
            "not the URL or path of a git repository",
        ),
        (
            "git = 'ssh://-V/style'",
            "not the URL or path of a git repository",
        ),
        (
            "git = 'helper::style'",
            "not the URL or path of a git repository",
        ),
        ("git = 'style', tag = '--version'", "not a valid `tag`"),
        ("git = 'style', branch = 'a:b'", "not a valid `branch`"),
        ("git = 'style', rev = '--version'", "not a valid `rev`"),
        (
            "git = 'style', path = '--version'",
            "not the path of a file",
        ),
        (
            "git = 'http://example.invalid/style', tag = 'v1'",
            "not encrypted",
        ),
    ] {
        configured(&format!("extend = {{ {entry} }}"))
            .check(&["--offline"])
            .exits(2)
            .complains(cause);
    }
}

#[test]
fn a_sha256_repository_is_read_by_any_revision() {
    let team = Team::with_hash("sha256");
    let hash = team.git(&["rev-parse", "next"]);
    for (keys, expected) in [
        (String::new(), "F401"),
        ("tag = 'v1'".to_owned(), "T201"),
        (format!("rev = '{hash}'"), "E711"),
        (format!("rev = '{}'", &hash[..10]), "E711"),
    ] {
        team.fetch(&keys).exits(0);
        assert_eq!(codes(&team.project, &[]), expected);
    }
}
