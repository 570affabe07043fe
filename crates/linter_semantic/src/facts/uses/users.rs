//! Finds the files that take one global from its module.

use itertools::Itertools;
use ruff_db::files::File;
use ruff_python_ast::name::Name;
use ruff_text_size::TextRange;
use rustc_hash::FxHashSet;

use super::loads;
use crate::facts::View;
use crate::facts::bindings::{Import, bindings};
use crate::facts::importers::may_import;
use crate::facts::origin::Search;
use crate::facts::reaches::reaches;
use crate::facts::words::{STAR_IMPORT, has_word};
use crate::{Db, Module};

/// A place that takes a global of some module.
#[derive(Debug, Clone, Copy)]
pub(super) struct Use<'db> {
    pub(super) module: Module<'db>,
    pub(super) range: TextRange,
    pub(super) how: How,
    /// Whether it gets there at run time too, and not just for a type checker.
    pub(super) runs: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum How {
    Import,
    Attribute,
    Text,
    /// A plain name, which a star import brought.
    Starred,
    /// Listed in the `__all__` of a module that has it from a star import.
    Exported,
}

/// Follows one name outwards from its module, through the modules that pass it on.
pub(super) struct Users<'db> {
    pub(super) uses: Vec<Use<'db>>,
    /// Each module that has it, under which name, and where a local import binds that.
    pub(super) holders: Vec<(Module<'db>, Name, Option<TextRange>)>,
    pending: Vec<(File, Name, bool)>,
    follows_imports: bool,
}

impl<'db> Users<'db> {
    pub(super) fn of(module: Module<'db>, name: &str, follows_imports: bool) -> Self {
        let db = module.db();
        let mut users = Self {
            uses: Vec::new(),
            holders: Vec::new(),
            pending: vec![(module.file(), Name::new(name), true)],
            follows_imports,
        };
        let mut seen = FxHashSet::default();
        while let Some((source, name, runs)) = users.pending.pop() {
            if !seen.insert((source, name.clone())) {
                continue;
            }
            let holder = Module::new(db, source);
            users.holders.push((holder, name.clone(), None));
            for &user in candidates(db, source) {
                if has_word(db, user, &name) || has_word(db, user, STAR_IMPORT) {
                    users.look_in(Module::new(db, user), source, &name, runs);
                }
            }
        }
        users
    }

    fn look_in(&mut self, user: Module<'db>, source: File, name: &Name, runs: bool) {
        let db = user.db();
        let table = bindings(db, user.file());
        // `None` if it does not lead to `source`, or else whether it does so at run time.
        let leads = |leads: &dyn Fn(View) -> bool| {
            let view = [View::RunTime, View::Checker]
                .into_iter()
                .find(|it| leads(*it))?;
            Some(view == View::RunTime && runs && !user.is_stub())
        };
        let mut add = |range, how, runs| {
            self.uses.push(Use {
                module: user,
                range,
                how,
                runs,
            })
        };

        let takes = |it: &&Import| it.member.as_ref().is_some_and(|it| it == name || it == "*");
        for import in table
            .imports
            .iter()
            .filter(takes)
            .filter(|_| user.file() != source)
        {
            let from = |view| import.module.resolve(user, view);
            let Some(runs) = leads(&|view| from(view).and_then(|it| it.file()) == Some(source))
            else {
                continue;
            };
            let runs = runs && import.branch.runs();
            if import.bound != "*" {
                add(import.range, How::Import, runs);
                match (self.follows_imports, import.is_global) {
                    (true, true) => self.pending.push((user.file(), import.bound.clone(), runs)),
                    (true, false) => {
                        self.holders
                            .push((user, import.bound.clone(), Some(import.range)))
                    }
                    (false, _) => {}
                }
                continue;
            }
            // The star may not bring the name, or a binding of the user's own may replace it.
            let view = if runs { View::RunTime } else { View::Checker };
            let is_brought = |offset| {
                let reaching = Search::new(view).reaching(user, table.globals(), name, offset);
                reaching.iter().any(|it| it.range == import.range)
            };
            if is_brought(None) {
                self.pending.push((user.file(), name.clone(), runs));
                table
                    .exports
                    .listed
                    .get(name)
                    .inspect(|it| add(**it, How::Exported, runs));
            }
            if has_word(db, user.file(), name) {
                for load in loads(user, name, None) {
                    if is_brought(Some(load.start())) {
                        add(load, How::Starred, runs);
                    }
                }
            }
        }

        if has_word(db, user.file(), name) {
            for reach in reaches(db, user.file()).get(name).into_iter().flatten() {
                if let Some(runs) = leads(&|view| reach.is_into(source, user, view)) {
                    add(
                        reach.range,
                        if reach.is_text {
                            How::Text
                        } else {
                            How::Attribute
                        },
                        runs,
                    );
                }
            }
        }
    }
}

/// The files that may name the module in `file`, also by another name that a package gives it.
#[salsa::tracked(returns(deref))]
fn candidates(db: &dyn Db, file: File) -> Vec<File> {
    let own_name = Module::new(db, file)
        .name()
        .and_then(|it| it.rsplit('.').next());
    let renames = |import: &Import| {
        let last = import
            .member
            .as_deref()
            .or(import.module.name.rsplit('.').next());
        last == own_name && Some(import.bound.as_str()) != own_name
    };
    let direct = may_import(db, file);
    let packages = direct
        .iter()
        .filter(|it| it.is_package(db) && bindings(db, **it).imports.iter().any(renames));
    let renamed = packages.flat_map(|it| may_import(db, *it));
    direct
        .iter()
        .chain(renamed)
        .copied()
        .chain([file])
        .unique()
        .collect()
}
