//! Keeps the verdicts that take a trial, so that a later check promises no fix that `--fix` withheld.
//!
//! They lie in one file of the cache folder, which the first of them creates. A verdict holds
//! until its file changes, or another that it rests on.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use linter_index::IndexedFile;
use linter_source::source::digest;
use ruff_linter::fs::normalize_path;
use ruff_text_size::TextRange;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::cache::store;
use crate::check::Job;
use crate::fix::Lineage;
use crate::{FileReport, Finding, Place, Session, Trial, Verdict};

/// Changes with the layout of [`Entry`].
const FORMAT: u64 = 2;

/// Paths are relative to the cache folder.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Entry {
    path: PathBuf,
    /// The digests of the file's bytes, and of the text that they decode to.
    bytes: u64,
    text: u64,
    code: String,
    subject: String,
    range: (u32, u32),
    reason: String,
    evidence: Option<(PathBuf, usize, usize)>,
    /// The other files that it rests on, each with the digest of its bytes.
    inputs: Vec<(PathBuf, u64)>,
    source: Source,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Source {
    /// With a digest of the program, the Python version and the installed packages.
    Recheck(u64),
    Command,
}

impl Entry {
    fn is_about_the_same(&self, other: &Self) -> bool {
        (self.range, &self.code, &self.path) == (other.range, &other.code, &other.path)
            && self.subject == other.subject
    }

    /// `depth` counts the rounds of fixes between `text` and the finding's own.
    fn is_at(&self, depth: usize, text: u64, range: TextRange) -> bool {
        let (start, end) = (u32::from(range.start()), u32::from(range.end()));
        let overlaps = start == self.range.0 || (start < self.range.1 && self.range.0 < end);
        // The recheck can be asked again after other fixes. The command cannot.
        let is_inherited = depth > 0 && self.source == Source::Command && overlaps;
        self.text == text && (is_inherited || (depth == 0 && (start, end) == self.range))
    }

    fn verdict(&self, folder: &Path) -> Verdict {
        let place = self.evidence.as_ref().map(|(path, line, column)| Place {
            path: absolute(folder, path),
            line: *line,
            column: *column,
        });
        Verdict::withhold(&self.reason, place)
    }
}

/// The verdicts about some files that still hold.
#[derive(Default)]
pub(crate) struct Remembered {
    /// By file, each with its cache folder.
    entries: FxHashMap<PathBuf, Vec<(PathBuf, Entry)>>,
}

impl Remembered {
    pub(crate) fn read(session: &Session, jobs: &[Arc<Job>]) -> Self {
        let mut remembered = Self::default();
        if !session.options.recalls {
            return remembered;
        }
        let overlay = &session.workspace.overlay;
        let (mut in_session, mut on_disk) = (Digests::default(), Digests::default());
        for folder in jobs.iter().map(|job| cache_folder(job)).dedup().unique() {
            for entry in load(folder) {
                let path = absolute(folder, &entry.path);
                let Some(job) = session.known_job(&path) else {
                    continue;
                };
                let holds = match entry.source {
                    Source::Recheck(setup) => {
                        setup == setup_digest(session, &job)
                            && in_session.agree(folder, &entry.inputs, |it| {
                                Some(digest(&overlay.read(it).ok()?))
                            })
                    }
                    Source::Command => on_disk.agree(folder, &entry.inputs, digest_on_disk),
                };
                if holds {
                    let entries = remembered.entries.entry(path).or_default();
                    entries.push((folder.to_owned(), entry));
                }
            }
        }
        remembered
    }

    pub(crate) fn has_command_verdicts(&self) -> bool {
        let mut entries = self.entries.values().flatten();
        entries.any(|(_, entry)| entry.source == Source::Command)
    }

    /// Whether the user's command failed with this fix. No run of fixes can find that out anew.
    pub(crate) fn forbids(&self, finding: &Finding, lineage: &Lineage) -> bool {
        self.find(finding, lineage)
            .is_some_and(|(_, entry)| entry.source == Source::Command)
    }

    /// Takes away the fixes in `files` that were withheld.
    pub(crate) fn apply(&self, files: &mut [FileReport], lineage: &Lineage) {
        if self.entries.is_empty() {
            return;
        }
        for finding in files.iter_mut().flat_map(|file| &mut file.findings) {
            let Some((folder, entry)) = self.find(finding, lineage) else {
                continue;
            };
            if entry.source == Source::Command && finding.text_digest() != Some(entry.text) {
                // Other fixes have changed the file, so it has to be remembered anew.
                let inputs = entry.inputs.iter().map(|(path, _)| absolute(folder, path));
                finding.fail(Trial::Command(inputs.collect()), entry.verdict(folder));
            } else {
                finding.overrule(entry.verdict(folder));
            }
        }
    }

    fn find(&self, finding: &Finding, lineage: &Lineage) -> Option<&(PathBuf, Entry)> {
        let entries = self.entries.get(&finding.path)?;
        finding.diagnostic.fix()?;
        let code = finding.diagnostic.secondary_code_or_id();
        let mut of_rule = entries.iter().filter(|it| it.1.code == code).peekable();
        of_rule.peek()?;
        let (ancestry, subject) = (lineage.ancestry(finding), finding.subject());
        of_rule.find(|(_, entry)| {
            let mut places = ancestry.iter().enumerate();
            entry.subject == subject
                && places.any(|(depth, &(text, range))| entry.is_at(depth, text, range))
        })
    }
}

impl Session {
    /// Stores the verdicts of those of `findings` that failed a [`Trial`], where their files are on
    /// disk as the session has them, and drops the stored ones that no longer hold.
    pub fn remember<'a>(&self, findings: impl IntoIterator<Item = &'a Finding>) {
        if !self.options.remembers {
            return;
        }
        let failed = findings.into_iter().filter(|it| it.failed.is_some());
        let entries = failed.filter_map(|finding| {
            let job = self.known_job(&finding.path)?;
            Some((cache_folder(&job).to_owned(), entry(self, &job, finding)?))
        });
        let mut on_disk = Digests::default();
        for (folder, new) in entries.into_group_map() {
            let mut holds = |entry: &Entry| {
                let own = [(entry.path.clone(), entry.bytes)];
                on_disk.agree(&folder, &own, digest_on_disk)
                    && on_disk.agree(&folder, &entry.inputs, digest_on_disk)
            };
            let stored = load(&folder);
            let mut all = new.into_iter().filter(&mut holds).collect_vec();
            let kept = stored
                .iter()
                .filter(|old| !all.iter().any(|new| new.is_about_the_same(old)) && holds(old));
            all.extend(kept.cloned().collect_vec());
            if all.is_empty() {
                let _ = fs::remove_file(file(&folder));
            } else if all != stored {
                store::write(&file(&folder), FORMAT, &all);
            }
        }
    }
}

fn entry(session: &Session, job: &Job, finding: &Finding) -> Option<Entry> {
    let (folder, overlay) = (cache_folder(job), &session.workspace.overlay);
    let verdict = finding.verdict.as_ref()?;
    let evidence = verdict.place.as_ref();
    let (source, mut inputs) = match finding.failed.as_ref()? {
        Trial::Command(named) => (Source::Command, named.clone()),
        Trial::Recheck => {
            // An error such as "no attribute" is mended in the module that defines the class.
            let concerned = [job.path()].into_iter().chain(evidence.map(|it| &*it.path));
            let imported = concerned.flat_map(|path| imported_by(session, job, path));
            let source = Source::Recheck(setup_digest(session, job));
            (source, imported.collect())
        }
    };
    inputs.extend(evidence.map(|place| place.path.clone()));
    let relative = |path: &Path| pathdiff::diff_paths(path, folder);
    let others = inputs.iter().unique().filter(|path| *path != job.path());
    let document = job.read(overlay).ok()?;
    let text = digest(document.text().as_bytes());
    let range = finding.diagnostic.range()?;
    (finding.text_digest() == Some(text)).then_some(Entry {
        path: relative(job.path())?,
        bytes: digest(&document.bytes),
        text,
        code: finding.diagnostic.secondary_code_or_id().to_owned(),
        subject: finding.subject(),
        range: (range.start().into(), range.end().into()),
        reason: verdict.reason.clone(),
        evidence: evidence.and_then(|it| Some((relative(&it.path)?, it.line, it.column))),
        inputs: others
            .filter_map(|path| Some((relative(path)?, digest(&overlay.read(path).ok()?))))
            .collect(),
        source,
    })
}

/// The project's modules that the file at `path` imports, in the project of `job`.
fn imported_by(session: &Session, job: &Job, path: &Path) -> Vec<PathBuf> {
    let imported = job.database().and_then(|database| {
        let db = &session.workspace.databases[database];
        let files = IndexedFile::new(db, db.file(path)?).first_party_dependencies();
        Some(files.iter().map(|it| it.path(db).as_str().into()).collect())
    });
    imported.unwrap_or_default()
}

fn setup_digest(session: &Session, job: &Job) -> u64 {
    // Installing or removing a package changes the time of its folder.
    let installed = session.site_packages(job.path());
    let installed = installed.and_then(|folder| folder.metadata().ok()?.modified().ok());
    let setup = (store::program_digest(), job.version.0, installed);
    digest(format!("{setup:?} {}", job.options.types).as_bytes())
}

/// Reads each file once, though many verdicts rest on it.
#[derive(Default)]
struct Digests(FxHashMap<PathBuf, Option<u64>>);

impl Digests {
    fn agree(
        &mut self,
        folder: &Path,
        expected: &[(PathBuf, u64)],
        read: impl Fn(&Path) -> Option<u64>,
    ) -> bool {
        expected.iter().all(|(path, expected)| {
            let known = self.0.entry(absolute(folder, path));
            *known.or_insert_with_key(|path| read(path)) == Some(*expected)
        })
    }
}

fn digest_on_disk(path: &Path) -> Option<u64> {
    Some(digest(&fs::read(path).ok()?))
}

fn absolute(folder: &Path, relative: &Path) -> PathBuf {
    normalize_path(folder.join(relative))
}

fn cache_folder(job: &Job) -> &Path {
    &job.target.settings.ruff.cache_dir
}

fn file(folder: &Path) -> PathBuf {
    store::path(folder, 0).with_file_name("withheld")
}

fn load(folder: &Path) -> Vec<Entry> {
    store::read(&file(folder), FORMAT).unwrap_or_default()
}
