//! Checkers that an import hook puts on every function and class of a package.

use linter_index::libraries::Behavior;
use linter_index::syntax::{each_part, string_value};
use linter_index::{Cluster, IndexedFile, READS, query};
use linter_source::{Db, Unbilled};
use ruff_text_size::Ranged;

use super::flow::{Action, Effect, Part, Place, Reader};

/// The hook that checks `file`, if one does.
pub(super) fn hook_on(file: IndexedFile<'_>) -> Option<&Effect> {
    let covers = |package: &str| {
        let rest = file.name().and_then(|name| name.strip_prefix(package));
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    // `install_import_hook(["app"])` names a package with no import of it.
    let mut hooks = hooks(file.db(), Cluster::WHOLE_PROJECT).iter();
    hooks
        .find(|(package, _)| covers(package))
        .map(|(_, effect)| effect)
}

query!(
    /// Each with the package that it covers.
    fn hooks(db: &dyn Db, cluster: Cluster) -> Vec<(String, Effect)> {
        let _unbilled = Unbilled::start();
        let mut found = Vec::new();
        for (library, hook) in Behavior::ImportHook.words() {
            for file in cluster.files_using(db, hook, READS) {
                let code = file.code();
                for occurrence in file.occurrences(hook, READS) {
                    let nodes = code.covering(file, occurrence.range);
                    let call = nodes.iter().find_map(|node| node.expr_call());
                    let Some(call) = call.filter(|call| call.func.end() == occurrence.range.end())
                    else {
                        continue;
                    };
                    let mut covered = Vec::new();
                    match call.arguments.args.first() {
                        Some(names) => each_part(names, |part| covered.extend(string_value(part))),
                        None => covered.extend(file.name()),
                    }
                    let effect = Effect {
                        action: Action::Evaluates(Reader {
                            library,
                            behavior: Behavior::Checker,
                        }),
                        part: Part::default(),
                        is_sure: false,
                        place: Place::Code(file.id(), call.range()),
                    };
                    found.extend(
                        covered
                            .into_iter()
                            .map(|package| (package.to_owned(), effect.clone())),
                    );
                }
            }
        }
        found
    }
);
