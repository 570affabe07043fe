//! `--verify`: the user's own command decides which fixes stay.

mod bytecode;
mod command;
mod evidence;
mod process;
mod recovery;
mod search;
mod trials;

use std::path::PathBuf;

use anyhow::{bail, ensure};
use itertools::Itertools;
use linter_engine::{FileReport, Patch};

pub(crate) use self::recovery::{mention_unverified, refuse_unverified, restore_unverified};
use self::search::Search;
use self::trials::{Keep, Trials};
use crate::commit::Committer;
use crate::job::Job;

/// Applies the fixes with which `command` passes, and reports what remains.
pub(crate) fn fix(job: &mut Job<'_>, command: &str) -> anyhow::Result<Vec<FileReport>> {
    // Before any file is read, as the command may write some.
    let mut trials = Trials::start(command, journal_root(job))?;
    let lineage = job.session.trace_fixes();
    let commits = job.args.fixing.commit;
    let committer = commits.then(|| Committer::new(job)).transpose()?;
    let keep = if commits {
        Keep::Never
    } else {
        Keep::IfPassing
    };
    let (report, verdicts) = Search::new(job, &mut trials, lineage).run(keep)?;
    let mut files = match committer {
        None => {
            // Mostly the last run has left them on disk.
            let unwritten = job.write(&report.changes);
            ensure!(
                unwritten.is_empty(),
                "not all of the verified fixes could be written"
            );
            report.files
        }
        Some((committer, _)) => {
            let allowed = verdicts.clone();
            job.allowed = Some(Box::new(move |finding| allowed.allows(finding)));
            committer.fix_verified(job, |changes| {
                // One rule after another can give other code than all at once.
                let label = "the fixes as they will be committed";
                if let Some(failure) = trials.last_word(&Patch::of(changes), label, Keep::Never)? {
                    bail!(
                        "nothing is changed, as the fixes pass when they are made together but not \
                         rule by rule. Run without `--commit`. {}",
                        failure.describe(command)
                    );
                }
                Ok(())
            })?
        }
    };
    evidence::withhold(job, command, &verdicts, &mut files);
    Ok(files)
}

/// Where a later run on the same files will look for the journal.
fn journal_root(job: &Job<'_>) -> PathBuf {
    let mut roots = job.targets().iter().map(|target| &target.settings.root);
    roots
        .all_equal_value()
        .unwrap_or(&job.settings.root)
        .clone()
}
