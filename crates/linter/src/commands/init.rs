//! `linter init`: turns on the typing rules, says what it found, and offers a baseline.

mod baseline;
mod project;
mod selection;

use std::sync::Arc;

use linter_engine::{Options, Rules, Session};

use self::project::{Project, say};
use crate::args::{GlobalArgs, InitArgs};
use crate::exit::Exit;
use crate::text;

pub(crate) fn run(
    args: &InitArgs,
    global: &GlobalArgs,
    rules: &Arc<Rules>,
) -> anyhow::Result<Exit> {
    let mut project = Project::find(args, global, rules)?;
    let draft = selection::turn_on_typing_rules(&project)?;

    // Before anything is written, since a wrong `--python` or a broken config below fails here.
    let resolver = Arc::new(project.resolver_with(&draft)?);
    let others = selection::left_without_typing_rules(&resolver, &project.root)?;
    let target = resolver.target(&project.root.join("__init__.py"))?;
    let setup = Session::new(Arc::clone(rules), resolver, Options::default()).summarize(&target)?;

    if draft.is_changed() {
        project.save(&draft)?;
        say("The recommended typing rules are on.")?;
    } else {
        say("The recommended typing rules are on already.")?;
    }
    for folder in others {
        let folder = text::path(&folder);
        say(format!(
            "`{folder}` has its own config, which leaves them out. Run `linter init` there too."
        ))?;
    }
    say(format!("\n{}\n", text::block(&setup)))?;

    let exit = if args.no_baseline {
        Exit::Clean
    } else {
        baseline::offer(args, global, rules, &mut project)?
    };
    if !project.is_changed {
        say("Nothing was changed.")?;
    }
    Ok(exit)
}
