//! `--since REF`: reads from git how the files were at the merge base. It runs only commands that
//! write nothing, not even to the index.

mod renames;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use itertools::Itertools;
use linter_config::Target;
use linter_engine::Past;
use ruff_python_ast::PySourceType;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::git::{git, records, top};

const LINK_MODE: &str = "120000";
const FULL_CLONE: &str =
    "clone the whole history in CI (`fetch-depth: 0` on GitHub, `GIT_DEPTH: 0` on GitLab)";

/// The last commit that `HEAD` shares with a reference.
pub(crate) struct MergeBase {
    top: PathBuf,
    commit: String,
}

/// A commit's files.
#[derive(Default)]
struct Tree {
    /// The object of each file. A symbolic link has none.
    objects: FxHashMap<PathBuf, Option<String>>,
    submodules: Vec<PathBuf>,
}

impl MergeBase {
    pub(crate) fn with(reference: &str, folder: &Path) -> anyhow::Result<Self> {
        let top = top(folder, "--since")?;
        let ask = |arguments: &[&str]| {
            let output = git(&top, arguments, &[]).ok()?;
            Some(String::from_utf8_lossy(&output).trim().to_owned())
        };
        let resolve = |name: &str| {
            let commit = format!("{name}^{{commit}}");
            ask(&[
                "rev-parse",
                "--quiet",
                "--verify",
                "--end-of-options",
                &commit,
            ])
        };
        let is_shallow =
            || ask(&["rev-parse", "--is-shallow-repository"]).is_some_and(|it| it == "true");
        ensure!(
            resolve("HEAD").is_some(),
            "`--since` needs a commit, and this branch has none yet"
        );
        let Some(other) = resolve(reference) else {
            let branch = reference.strip_prefix("origin/").unwrap_or(reference);
            let advice = if resolve(&format!("origin/{branch}")).is_some() {
                format!("Use `--since origin/{branch}`")
            } else if is_shallow() {
                format!(
                    "This is a shallow clone: run `git fetch --unshallow origin \
                     {branch}:refs/remotes/origin/{branch}` and use `--since origin/{branch}`, or \
                     {FULL_CLONE}"
                )
            } else {
                "Check the name with `git branch --all`, or run `git fetch`".to_owned()
            };
            bail!("`--since`: git knows no commit called `{reference}`. {advice}");
        };
        match ask(&["merge-base", "HEAD", &other]) {
            Some(commit) => Ok(Self { top, commit }),
            None if is_shallow() => bail!(
                "`--since`: this shallow clone lacks the commit where the branch left \
                 `{reference}`. Run `git fetch --unshallow`, or {FULL_CLONE}"
            ),
            None => bail!(
                "`--since`: `{reference}` and `HEAD` have no commit in common. Name the branch \
                 that this one was started from"
            ),
        }
    }

    /// How the Python files and the `targets` differ at the merge base.
    pub(crate) fn past(&self, targets: &[Target]) -> anyhow::Result<Past> {
        let tree = self.tree()?;
        let checked: FxHashSet<_> = targets.iter().map(|target| &*target.path).collect();
        let changed = [
            "diff-index",
            "-z",
            "--name-only",
            "--ignore-submodules",
            &self.commit,
            "--",
        ];
        let untracked = ["ls-files", "-z", "--others", "--exclude-standard"];
        let listed = [
            git(&self.top, &changed, &[])?,
            git(&self.top, &untracked, &[])?,
        ];
        let listed = listed.iter().flat_map(|output| records(output));
        let listed = listed.filter_map(|name| self.path(name));
        let is_code = |path: &PathBuf| {
            checked.contains(&**path) || PySourceType::try_from_path(path).is_some()
        };
        // Git does not list a file that it ignores.
        let ignored = checked.iter().filter(|path| !tree.holds(path));
        let differing = listed
            .filter(is_code)
            .chain(ignored.map(|path| path.to_path_buf()));
        let (old, new): (Vec<_>, Vec<_>) =
            (differing.unique()).partition(|path| tree.objects.contains_key(path));

        let mut past = Past::default();
        let stored = old.into_iter().filter_map(|path| {
            let object = tree.objects.get(&path)?.as_deref()?;
            Some((path, object))
        });
        let (paths, objects): (Vec<_>, Vec<_>) = stored.unzip();
        let mut deleted = Vec::new();
        for (path, then) in paths.into_iter().zip(self.contents(&objects)?) {
            match std::fs::read(&path) {
                // Git goes by the file's times.
                Ok(now) if *now == *then => continue,
                Ok(_) => {}
                Err(_) => deleted.push((path.clone(), then.clone())),
            }
            past.files.insert(path, Some(then));
        }
        past.renamed = renames::find(&deleted, &new);
        past.files.extend(new.into_iter().map(|path| (path, None)));
        Ok(past)
    }

    fn tree(&self) -> anyhow::Result<Tree> {
        let listing = git(&self.top, &["ls-tree", "-r", "-z", &self.commit], &[])?;
        let mut tree = Tree::default();
        for record in records(&listing).filter_map(|record| str::from_utf8(record).ok()) {
            let Some((mode, kind, object, name)) = record.splitn(4, [' ', '\t']).collect_tuple()
            else {
                continue;
            };
            let path = self.path(name.as_bytes());
            if kind == "commit" {
                tree.submodules.extend(path);
            } else {
                let object = (mode != LINK_MODE).then(|| object.to_owned());
                tree.objects.extend(path.map(|path| (path, object)));
            }
        }
        Ok(tree)
    }

    fn contents(&self, objects: &[&str]) -> anyhow::Result<Vec<Arc<[u8]>>> {
        let request = objects.iter().map(|object| format!("{object}\n")).join("");
        let output = git(&self.top, &["cat-file", "--batch"], request.as_bytes())?;
        let mut rest = &output[..];
        // Each answer is `<object> blob <size>`, a line break, the content and another.
        let mut next = || {
            let (header, body) = rest.split_at(rest.iter().position(|&byte| byte == b'\n')? + 1);
            let size = str::from_utf8(header).ok()?.split_whitespace().nth(2)?;
            let (content, after) = body.split_at_checked(size.parse().ok()?)?;
            rest = after.get(1..)?;
            Some(Arc::from(content))
        };
        let contents = objects.iter().map(|object| {
            next().with_context(|| {
                format!("`--since`: git lacks the object {object}. Run `git fetch`")
            })
        });
        contents.collect()
    }

    fn path(&self, name: &[u8]) -> Option<PathBuf> {
        let name = str::from_utf8(name).ok().filter(|name| !name.is_empty())?;
        Some(
            self.top
                .join(name.replace('/', std::path::MAIN_SEPARATOR_STR)),
        )
    }
}

impl Tree {
    /// Whether it has `path`, if only in a submodule or behind a link.
    fn holds(&self, path: &Path) -> bool {
        path.ancestors()
            .any(|above| self.objects.contains_key(above))
            || self
                .submodules
                .iter()
                .any(|folder| path.starts_with(folder))
    }
}
