//! A config in a git repository, read with the user's own git and credentials.

use std::fmt::{self, Display};
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use ruff_linter::fs::normalize_path_to;
use schemars::JsonSchema;
use serde::Deserialize;
use url::Url;

use super::address::{is_loopback, without_credentials};
use super::fetch::{Fetched, RemoteFile, SIZE_LIMIT, timed_out, too_large};
use crate::file_names::LINTER_TOML;

const POLL_INTERVAL: Duration = Duration::from_millis(5);
const FULL_HASH_LENGTH: usize = 40;

/// What git says of a server with another hash algorithm, in versions 2 and 0 of its protocol.
const OTHER_HASH_ERRORS: [&str; 2] = ["mismatched algorithms", "object format"];

/// A git hook sets these for the user's repository, which a fetch must not touch.
const REPOSITORY_VARIABLES: [&str; 9] = [
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_COMMON_DIR",
    "GIT_DIR",
    "GIT_INDEX_FILE",
    "GIT_NAMESPACE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_QUARANTINE_PATH",
    "GIT_SHALLOW_FILE",
    "GIT_WORK_TREE",
];

/// A config in a git repository. Without `tag`, `branch` or `rev`, it is read from the default
/// branch.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct GitOptions {
    /// The repository's URL or path.
    git: String,
    tag: Option<String>,
    branch: Option<String>,
    /// A commit's hash.
    rev: Option<String>,
    /// The file in the repository; `linter.toml` by default.
    path: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct GitFile {
    repository: String,
    /// A full reference, or a commit's hash.
    revision: String,
    path: String,
}

impl GitFile {
    /// A repository's relative path starts at `folder`; a remote config has none.
    pub(crate) fn new(options: GitOptions, folder: Option<&Path>) -> Result<Self, String> {
        let revision = match (&options.tag, &options.branch, &options.rev) {
            (Some(tag), None, None) => format!("refs/tags/{}", plain_name("tag", tag)?),
            (None, Some(branch), None) => format!("refs/heads/{}", plain_name("branch", branch)?),
            (None, None, Some(rev)) => plain_name("rev", rev)?.to_owned(),
            (None, None, None) => "HEAD".to_owned(),
            _ => {
                return Err(format!(
                    "`{}` takes only one of `tag`, `branch` and `rev`",
                    options.git
                ));
            }
        };
        let is_pinned = is_hash(&revision) && revision.len() >= FULL_HASH_LENGTH;
        let path = options.path.as_deref().unwrap_or(LINTER_TOML);
        Ok(Self {
            repository: repository(&options.git, folder, is_pinned)?,
            revision,
            path: inside_repository("", path)?,
        })
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.path.rsplit('/').next()
    }

    pub(crate) fn sibling(&self, path: &str) -> Result<Self, String> {
        let folder = self.path.rsplit_once('/').map_or("", |(folder, _)| folder);
        Ok(Self {
            path: inside_repository(folder, path)?,
            ..self.clone()
        })
    }
}

impl RemoteFile for GitFile {
    fn identity(&self) -> String {
        format!("{self:?}")
    }

    fn fetch(&self, time_limit: Duration) -> Result<Fetched, String> {
        let start = Instant::now();
        // Git fetches only into a repository that names its objects as the server does.
        let bytes = match self.read("sha1", start, time_limit) {
            Err(why) if OTHER_HASH_ERRORS.iter().any(|error| why.contains(error)) => {
                self.read("sha256", start, time_limit)
            }
            result => result,
        }?;
        Ok(Fetched {
            bytes,
            redirected_to: None,
        })
    }
}

impl GitFile {
    fn read(&self, hash: &str, start: Instant, time_limit: Duration) -> Result<Vec<u8>, String> {
        let scratch = tempfile::tempdir().map_err(|error| error.to_string())?;
        let git = Git {
            folder: scratch.path(),
            hash,
            start,
            time_limit,
        };
        git.run(&["init", "--quiet", "--bare", "--template=", "."])?;
        let fetch = |options: &[&str], refspec: &str| {
            git.run(
                &[
                    &["fetch", "--quiet"],
                    options,
                    &["--", &self.repository, refspec],
                ]
                .concat(),
            )
        };
        let commit = match fetch(&["--depth=1", "--no-tags"], &self.revision) {
            Ok(_) => "FETCH_HEAD",
            // No server takes a short hash, and some no hash at all.
            Err(_) if is_hash(&self.revision) => {
                fetch(&["--tags"], "refs/heads/*:refs/heads/*")?;
                &self.revision
            }
            Err(why) => return Err(why),
        };
        git.run(&["cat-file", "blob", &format!("{commit}:{}", self.path)])
    }
}

impl Display for GitFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let prefixes = ["refs/tags/", "refs/heads/"];
        let short = prefixes
            .iter()
            .find_map(|prefix| self.revision.strip_prefix(prefix));
        let repository = without_credentials(&self.repository);
        write!(
            f,
            "{repository}@{}:{}",
            short.unwrap_or(&self.revision),
            self.path
        )
    }
}

/// Runs git in a scratch repository, under one time limit for all its commands.
struct Git<'a> {
    folder: &'a Path,
    /// The algorithm that names the repository's objects.
    hash: &'a str,
    start: Instant,
    time_limit: Duration,
}

impl Git<'_> {
    fn run(&self, arguments: &[&str]) -> Result<Vec<u8>, String> {
        self.try_run(arguments)
            .unwrap_or_else(|error| Err(format!("cannot run git: {error}")))
    }

    fn try_run(&self, arguments: &[&str]) -> std::io::Result<Result<Vec<u8>, String>> {
        // Files, unlike pipes, need no reader while git is being timed.
        let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
        let mut command = Command::new("git");
        for variable in REPOSITORY_VARIABLES {
            command.env_remove(variable);
        }
        let mut child = command
            .args(arguments)
            .current_dir(self.folder)
            .envs((arguments.first() != Some(&"init")).then_some(("GIT_DIR", self.folder)))
            .env("GIT_DEFAULT_HASH", self.hash)
            // Its errors are read here.
            .env("LANGUAGE", "en")
            .env("GIT_TERMINAL_PROMPT", "0")
            .env("GIT_ALLOW_PROTOCOL", "https:ssh:file:http:git")
            .stdin(Stdio::null())
            .stdout(stdout.try_clone()?)
            .stderr(stderr.try_clone()?)
            .spawn()?;
        let status = loop {
            let status = child.try_wait()?;
            let is_too_large = stdout.metadata()?.len() > SIZE_LIMIT;
            match status {
                Some(status) if !is_too_large => break status,
                None if !is_too_large && self.start.elapsed() < self.time_limit => {
                    std::thread::sleep(POLL_INTERVAL);
                }
                _ => {
                    child.kill()?;
                    child.wait()?;
                    return Ok(Err(if is_too_large {
                        too_large()
                    } else {
                        timed_out(self.time_limit)
                    }));
                }
            }
        };
        let mut file = if status.success() { stdout } else { stderr };
        let mut output = Vec::new();
        file.rewind()?;
        file.take(SIZE_LIMIT).read_to_end(&mut output)?;
        if status.success() {
            return Ok(Ok(output));
        }
        let message = String::from_utf8_lossy(&output);
        let mut lines = message.lines();
        let cause = lines
            .clone()
            .find(|line| line.starts_with("fatal:"))
            .or_else(|| lines.next());
        Ok(Err(format!(
            "git: {}",
            cause.unwrap_or("it failed and gave no reason")
        )))
    }
}

fn is_hash(revision: &str) -> bool {
    revision.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// Refuses what git would read as an option, a refspec or a revision expression.
fn plain_name<'a>(key: &str, name: &'a str) -> Result<&'a str, String> {
    let is_special = |c: char| c.is_control() || c.is_whitespace() || "~^:?*[\\{".contains(c);
    if name.is_empty()
        || name.starts_with(['-', '+'])
        || name.contains("..")
        || name.contains(is_special)
    {
        return Err(format!("{name:?} is not a valid `{key}` for git"));
    }
    Ok(name)
}

fn repository(written: &str, folder: Option<&Path>, is_pinned: bool) -> Result<String, String> {
    let shown = without_credentials(written);
    let invalid = || format!("{shown:?} is not the URL or path of a git repository");
    let (scheme, address) = written.split_once("://").unzip();
    let address = address.unwrap_or(written);
    // ssh would take a user or a host with a leading dash for an option.
    let has_option = address.split('@').any(|part| part.starts_with('-'));
    if address.is_empty() || has_option || written.contains(char::is_control) {
        return Err(invalid());
    }
    match scheme {
        Some("https" | "ssh" | "file") => Ok(written.to_owned()),
        Some("http" | "git") => {
            if is_pinned || Url::parse(written).is_ok_and(|url| is_loopback(&url)) {
                return Ok(written.to_owned());
            }
            Err(format!(
                "`{shown}` is not encrypted, so anyone on the way could change it; \
                 use https or ssh, or give a full commit hash as `rev`"
            ))
        }
        Some(_) => Err(invalid()),
        // `helper::address` would have git run a program.
        None if written.contains("::") => Err(invalid()),
        None if Path::new(written).is_absolute() => Ok(written.to_owned()),
        // ssh's short form, `user@host:path`.
        None if written
            .split('/')
            .next()
            .is_some_and(|head| head.contains(':')) =>
        {
            Ok(written.to_owned())
        }
        None => Ok(normalize_path_to(written, folder.ok_or_else(invalid)?)
            .display()
            .to_string()),
    }
}

/// `path` from `folder`, as a path from the top of the repository.
fn inside_repository(folder: &str, path: &str) -> Result<String, String> {
    let invalid = || format!("{path:?} is not the path of a file in the git repository");
    if path.starts_with(['/', '-']) || path.contains(char::is_control) {
        return Err(invalid());
    }
    let mut parts = Vec::new();
    for part in folder.split('/').chain(path.split('/')) {
        match part {
            "" | "." => {}
            ".." => {
                parts.pop().ok_or_else(invalid)?;
            }
            _ => parts.push(part),
        }
    }
    if parts.is_empty() {
        Err(invalid())
    } else {
        Ok(parts.join("/"))
    }
}
