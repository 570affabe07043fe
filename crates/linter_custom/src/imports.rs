//! Spells the dotted names of a fix, and imports them.

use linter_plugin::names::{Binding, Symbol};
use linter_plugin::{Editor, Module, TextRange};

use crate::names;

pub(crate) struct Importer<'db> {
    module: Module<'db>,
    at: TextRange,
    /// Each name that this fix has imported, with its spelling.
    imported: Vec<(String, String)>,
}

impl<'db> Importer<'db> {
    pub(crate) fn new(module: Module<'db>, at: TextRange) -> Self {
        Self {
            module,
            at,
            imported: Vec::new(),
        }
    }

    /// How to write the dotted name with these `parts`, if it can be had here.
    pub(crate) fn spell(&mut self, editor: &mut Editor<'db>, parts: &[String]) -> Option<String> {
        let first = parts.first()?;
        let (source, index) = if names::is_builtin(self.module, first) {
            ("builtins".to_owned(), 0)
        } else if parts.len() == 1 {
            return (!self.lookup(first).is_empty()).then(|| first.clone());
        } else {
            let index = self.member_index(parts);
            (parts[..index].join("."), index)
        };
        let qualified = format!("{source}.{}", parts[index]);
        let known = self.imported.iter().find(|(name, _)| *name == qualified);
        let spelling = match known {
            Some((_, spelling)) => spelling.clone(),
            None if self.module.name() == Some(&source) => {
                let global = self.module.global_scope().bindings(&parts[index]);
                (self.lookup(&parts[index]) == global).then(|| parts[index].clone())?
            }
            None => {
                let spelling = editor.import(&source, &parts[index], self.at)?;
                // `a.load` and `b.load` cannot both be `load`.
                if self.imported.iter().any(|(_, other)| *other == spelling) {
                    return None;
                }
                self.imported.push((qualified, spelling.clone()));
                spelling
            }
        };
        Some([&[spelling], &parts[index + 1..]].concat().join("."))
    }

    /// The index of the part to import from those before it.
    fn member_index(&self, parts: &[String]) -> usize {
        let symbols = |index: usize| self.module.symbols_named(&parts[..=index].join("."));
        let is_visible = |index: usize| {
            let bindings = self.lookup(&parts[index]).into_iter();
            let found: Vec<_> = bindings.flat_map(Binding::resolve).collect();
            names::overlap(&found, &symbols(index))
        };
        let is_member = |index: usize| {
            symbols(index).iter().any(|symbol| match symbol {
                Symbol::Imported { module, .. } => {
                    // In a package that is not installed, a capital marks a class.
                    module.is_none() && parts[index].starts_with(char::is_uppercase)
                }
                Symbol::Defined(_) | Symbol::Unknown => true,
            })
        };
        // `import os` is enough for `os.path.join`.
        let is_exposed = |index: usize| {
            index == 1
                && is_visible(0)
                && symbols(0).iter().any(|package| {
                    matches!(package, Symbol::Imported { module: Some(package), .. }
                        if !package.global_scope().bindings(&parts[1]).is_empty())
                })
        };
        let last = parts.len() - 1;
        (1..last)
            .find(|&index| is_member(index) || is_visible(index) || is_exposed(index))
            .unwrap_or(last)
    }

    fn lookup(&self, name: &str) -> Vec<Binding<'db>> {
        self.module.scope_at(self.at).lookup(name)
    }
}
