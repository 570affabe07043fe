//! The findings that a run neither reports nor fixes: those that a baseline records, and those
//! that were there before `--since`.

use anyhow::ensure;
use linter_config::Target;
use linter_engine::{
    BaselineTally, Baselines, Coverage, EarlierFindings, FileReport, Finding, Update,
};

use crate::args::AcceptArgs;
use crate::output::Outcome;
use crate::{PROGRAM, interrupts, streams, text};

#[derive(Default)]
pub(crate) struct Accepted {
    pub(crate) baselines: Baselines,
    earlier: Option<EarlierFindings>,
}

impl Accepted {
    /// Reads the baselines of `targets`.
    pub(crate) fn load(args: &AcceptArgs, targets: &[Target]) -> anyhow::Result<Self> {
        let baselines = if args.update_baseline {
            Baselines::load_to_update(targets)?
        } else if args.no_baseline {
            Baselines::default()
        } else {
            Baselines::load(targets)?
        };
        if let Some(flag) = args.needing_baseline() {
            ensure!(
                targets.is_empty() || baselines.paths().next().is_some(),
                "`{flag}` needs a file: give `--baseline FILE`, or set `baseline`"
            );
        }
        let earlier = None;
        Ok(Self { baselines, earlier })
    }

    pub(crate) fn add_earlier(&mut self, mut earlier: EarlierFindings) {
        // Else one old finding would excuse two.
        earlier.for_each_file(|file| self.baselines.hide(file));
        self.earlier = Some(earlier);
    }

    /// Whether the fix of `finding` is to be left out. A baseline that is written anew spares none.
    pub(crate) fn spares(&self, args: &AcceptArgs, finding: &Finding) -> bool {
        (!args.update_baseline && self.baselines.knows(finding))
            || (self.earlier.as_ref()).is_some_and(|earlier| earlier.knows(finding))
    }

    pub(crate) fn hide(&self, file: &mut FileReport) {
        self.baselines.hide(file);
        if let Some(earlier) = &self.earlier {
            earlier.hide(file);
        }
    }

    /// [`hide`](Self::hide) for a whole run. Before that, it writes the baselines if `args` say so.
    pub(crate) fn conclude(
        &mut self,
        args: &AcceptArgs,
        mut files: Vec<FileReport>,
        coverage: &Coverage<'_>,
    ) -> anyhow::Result<Outcome> {
        let has_baseline = self.baselines.paths().next().is_some();
        let baseline = has_baseline.then(|| self.apply_baselines(args, &mut files, coverage));
        let baseline = baseline.transpose()?;
        let stale = baseline.as_ref().map_or(0, |tally| tally.stale);
        let fails_for_stale = args.error_on_stale_baseline && stale > 0;
        if fails_for_stale {
            let stale = text::counted(stale, "stale entry");
            log::error!("The baseline has {stale}. Run `{PROGRAM} check --prune-baseline`.");
        }
        let earlier = self.earlier.as_ref();
        Ok(Outcome {
            baseline,
            fails_for_stale,
            earlier: earlier.map(|earlier| files.iter_mut().map(|file| earlier.hide(file)).sum()),
            files,
        })
    }

    fn apply_baselines(
        &mut self,
        args: &AcceptArgs,
        files: &mut [FileReport],
        coverage: &Coverage<'_>,
    ) -> anyhow::Result<BaselineTally> {
        if args.update_baseline || args.prune_baseline {
            let update = match args.update_baseline {
                true => Update::AddNew,
                false => Update::OnlyRemove,
            };
            let changes = interrupts::deferred(|_| self.baselines.update(files, coverage, update))?;
            streams::remark(format_args!(
                "Baseline updated: {} added, {} removed.",
                changes.added, changes.removed
            ));
        }
        Ok(self.baselines.hide_all(files, coverage))
    }
}
