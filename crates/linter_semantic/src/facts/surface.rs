//! What the types of other modules can depend on in a module, and what they cannot.

use std::hash::Hasher;

use itertools::Itertools;
use ruff_db::files::File;
use ruff_python_ast::visitor::source_order::{SourceOrderVisitor, TraversalSignal, walk_body};
use ruff_python_ast::{AnyNodeRef, Expr, ExprContext, Stmt};
use ruff_python_stdlib::sys::is_known_standard_library;
use ruff_text_size::{Ranged, TextRange, TextSize};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::View;
use super::bindings::bindings;
use crate::{Db, Module};

/// A module as its importers see it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Surface {
    /// A hash of the text outside [`Self::private`].
    pub digest: u64,
    /// The bodies of functions in which an edit changes no type in any other module, in order.
    ///
    /// ty infers no return types. So a body shows only by the attributes and global names that it
    /// sets, by being a generator's, and by being a stub.
    pub private: Vec<Body>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Body {
    pub range: TextRange,
    /// A hash of its text.
    pub digest: u64,
}

impl Surface {
    /// The index of the private body that holds all of `range`.
    pub fn body_around(&self, range: TextRange) -> Option<usize> {
        let index = self
            .private
            .partition_point(|body| body.range.end() < range.end());
        self.private
            .get(index)?
            .range
            .contains_range(range)
            .then_some(index)
    }
}

pub fn surface(module: Module<'_>) -> &Surface {
    surface_of(module.db(), module.file())
}

/// Every file on disk that an import in `module` may load, or take types from.
pub fn dependencies(module: Module<'_>) -> Vec<File> {
    let db = module.db();
    let imports = bindings(db, module.file()).imports.iter();
    let loaded = imports.filter_map(|import| import.loaded(module, View::Checker));
    let distinct = loaded.unique_by(|it| it.name.clone()).collect_vec();
    let packages = distinct.iter().flat_map(|it| it.with_packages());
    let files = packages
        .flat_map(|it| [it.file(), it.seen_by(View::RunTime).file()])
        .flatten();
    files
        .filter(|file| file.path(db).is_system_path())
        .unique()
        .collect()
}

/// Whether `module` stands in for one that every module uses with no import, such as `builtins`.
pub fn is_ambient(module: Module<'_>) -> bool {
    let package = module.name().and_then(|name| name.split('.').next());
    package.is_some_and(|name| {
        matches!(name, "__builtins__" | "_typeshed" | "typing_extensions")
            || is_known_standard_library(module.python_version().minor, name)
    })
}

#[salsa::tracked(returns(ref))]
fn surface_of(db: &dyn Db, file: File) -> Surface {
    let module = Module::new(db, file);
    let (source, parsed) = (module.source(), module.parsed());
    let text = source.as_str();
    let mut finder = Finder::default();
    if parsed.has_valid_syntax() {
        walk_body(&mut finder, parsed.suite());
    }
    let mut hasher = Xxh3::new();
    let mut shown_from = TextSize::default();
    for (body, yields) in &finder.private {
        hasher.write(text[TextRange::new(shown_from, body.start())].as_bytes());
        hasher.write(&[0, u8::from(*yields)]);
        shown_from = body.end();
    }
    hasher.write(text[TextRange::new(shown_from, TextSize::of(text))].as_bytes());
    Surface {
        digest: hasher.finish(),
        private: finder
            .private
            .into_iter()
            .map(|(range, _)| Body {
                range,
                digest: xxh3_64(text[range].as_bytes()),
            })
            .collect(),
    }
}

#[derive(Default)]
struct Finder<'a> {
    private: Vec<(TextRange, bool)>,
    /// The first parameter of each function that the walk is in.
    receivers: Vec<Option<&'a str>>,
    shows: bool,
    yields: bool,
}

impl<'a> SourceOrderVisitor<'a> for Finder<'a> {
    fn enter_node(&mut self, node: AnyNodeRef<'a>) -> TraversalSignal {
        match node {
            AnyNodeRef::StmtFunctionDef(function) => {
                if self.receivers.is_empty() {
                    (self.shows, self.yields) = (function.body.iter().all(is_filler), false);
                }
                let first = function.parameters.iter().next();
                self.receivers.push(first.map(|it| it.name().as_str()));
            }
            // An import is part of what `dependencies` says, which holds while the digest does.
            AnyNodeRef::StmtGlobal(_)
            | AnyNodeRef::StmtImport(_)
            | AnyNodeRef::StmtImportFrom(_) => self.shows = true,
            AnyNodeRef::ExprAttribute(attribute) if attribute.ctx != ExprContext::Load => {
                let owner = attribute.value.as_name_expr();
                self.shows |=
                    owner.is_some_and(|it| self.receivers.contains(&Some(it.id.as_str())));
            }
            AnyNodeRef::ExprYield(_) | AnyNodeRef::ExprYieldFrom(_) => {
                self.yields |= self.receivers.len() == 1
            }
            _ => {}
        }
        TraversalSignal::Traverse
    }

    fn leave_node(&mut self, node: AnyNodeRef<'a>) {
        if let AnyNodeRef::StmtFunctionDef(function) = node {
            self.receivers.pop();
            if let Some(first) = function
                .body
                .first()
                .filter(|_| self.receivers.is_empty() && !self.shows)
            {
                self.private
                    .push((TextRange::new(first.start(), function.end()), self.yields));
            }
        }
    }
}

/// What the body of an abstract method or a stub is made of.
fn is_filler(statement: &Stmt) -> bool {
    match statement {
        Stmt::Pass(_) | Stmt::Raise(_) => true,
        Stmt::Expr(it) => it.value.is_literal_expr(),
        Stmt::Return(it) => it.value.as_deref().is_none_or(Expr::is_literal_expr),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use ruff_python_ast::PythonVersion;

    use super::*;
    use crate::Database;

    fn digest(body: &str) -> u64 {
        let text = format!("class A:\n    def f(self, other):\n        {body}\n\nx = 1\n");
        let db = Database::in_memory(&[("a.py", &text)], PythonVersion::PY312);
        surface(Module::at(&db, "a.py").unwrap()).digest
    }

    #[test]
    fn only_edits_that_other_modules_can_notice_change_the_digest() {
        let plain = digest("return other");
        for body in ["print(1)\n        return self.y", "other.z = 1"] {
            assert_eq!(digest(body), plain, "{body}");
        }
        for body in [
            "self.z = 1",
            "global x; x = ''",
            "yield",
            "raise TypeError",
            "...",
            "import os",
        ] {
            assert_ne!(digest(body), plain, "{body}");
        }
    }
}
