//! Imports that are needed although no code names them.

use ruff_python_ast::{AnyNodeRef, Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::importers::may_import;
use super::origin::End;
use super::syntax::{covering, dotted, find_expression, last_name, mentions, string_value};
use super::words::has_word;
use super::{Evidence, Facts, Origin, View};
use crate::{File, Module};

const READ_BY_PYTHON: &[&str] = &["__all__", "__dir__", "__doc__", "__getattr__", "__path__"];

impl Facts<'_> {
    /// Whether Python or a web framework looks for the global `name`, at `range`, in this module.
    pub fn read_by_convention(self, name: &str, range: TextRange) -> Option<Evidence> {
        let path = self
            .module
            .path()
            .as_system_path()
            .filter(|_| self.is_global(range))?;
        let is_own = || {
            let source = self
                .import_at(range)
                .and_then(|it| it.module.resolve(self.module, View::RunTime));
            source.is_some_and(|it| it.first_party().is_some())
        };
        let is_settings = path.file_stem() == Some("settings")
            || path.parent().is_some_and(|it| it.ends_with("settings"));
        let reader = match (path.file_stem()?, name) {
            _ if READ_BY_PYTHON.contains(&name) => "Python",
            ("wsgi" | "asgi", "app" | "application") => "the server",
            (
                "urls",
                "urlpatterns" | "app_name" | "handler400" | "handler403" | "handler404"
                | "handler500",
            ) => "Django",
            _ if is_settings && !name.contains(char::is_lowercase) && is_own() => {
                "what loads the settings"
            }
            _ => return None,
        };
        Some(self.evidence(range, format!("{reader} looks for `{name}` in this module")))
    }

    /// Whether the import at `range` is there to see if it fails or warns.
    pub fn is_probe(self, range: TextRange) -> Option<Evidence> {
        let parsed = self.module.parsed();
        let nodes = covering(parsed.syntax(), range);
        let is_simple = |it: &Stmt| match it {
            Stmt::Assign(it) => it.value.is_literal_expr(),
            Stmt::Return(it) => it.value.as_ref().is_none_or(|it| it.is_literal_expr()),
            _ => it.is_import_stmt() || it.is_import_from_stmt(),
        };
        let is_all_of = |body: &[Stmt]| {
            body.iter().all(is_simple) && body.iter().any(|it| it.range().contains_range(range))
        };
        let expects = |manager: &Expr| {
            let name = manager
                .as_call_expr()
                .and_then(|it| last_name(&it.func))
                .unwrap_or_default();
            matches!(name, "raises" | "warns" | "deprecated_call") || name.starts_with("assert")
        };
        let is_probe = match nodes.iter().filter(|it| it.is_statement()).nth(1)? {
            AnyNodeRef::StmtWith(it) => {
                it.items.iter().any(|it| expects(&it.context_expr)) && is_all_of(&it.body)
            }
            AnyNodeRef::StmtTry(it) => !it.handlers.is_empty() && is_all_of(&it.body),
            _ => false,
        };
        is_probe.then(|| {
            self.evidence(
                range,
                "the code around this import depends on how it turns out",
            )
        })
    }

    /// Where another module reads this one's attributes by computed names, and spells `name`.
    pub fn looked_up_from_outside(self, name: &str) -> Option<Evidence> {
        let (db, file) = (self.module.db(), self.module.file());
        let may_ask = |it: &&File| has_word(db, **it, "getattr") && has_word(db, **it, name);
        may_import(db, file).iter().filter(may_ask).find_map(|&user| {
let facts = Facts::of(Module::new(db, user));
let parsed = facts.module.parsed();
let is_this = |it: &Origin| matches!(&it.end, End::Module(it) if it.file() == Some(file));
find_expression(parsed.suite(), |it| string_value(it).filter(|it| *it == name))?;
find_expression(parsed.suite(), |expr| {
let call = expr.as_call_expr().filter(|it| last_name(&it.func) == Some("getattr"))?;
call.arguments.args.get(1).filter(|it| !it.is_literal_expr())?;
facts.origins(call.arguments.args.first()?, View::RunTime).into_iter().find(is_this)?;
Some(facts.evidence(call, format!("another module reads this one by computed names, of which `{name}` may be one")))
})
})
    }

    /// Where this module reads its globals by names that are computed, and may so reach `name`,
    /// which is imported at `range`.
    pub fn looked_up_dynamically(self, name: &str, range: TextRange) -> Option<Evidence> {
        let (db, file) = (self.module.db(), self.module.file());
        ["globals", "modules", "eval"]
            .iter()
            .find(|it| has_word(db, file, it))?;
        let parsed = self.module.parsed();
        let import = self.import_at(range).filter(|it| it.is_global)?;
        let is_own = import
            .module
            .resolve(self.module, View::RunTime)
            .is_some_and(|it| it.first_party().is_some());
        let is_code = |text: &str| !text.contains('\n') && mentions(text, name);
        let is_spelled = find_expression(parsed.suite(), |it| {
            string_value(it).filter(|it| is_code(it))
        })
        .is_some();

        let is_globals = |it: &Expr| {
            it.as_call_expr()
                .is_some_and(|it| dotted(&it.func).as_deref() == Some("globals"))
        };
        let is_this_module = |it: &Expr| {
            it.as_subscript_expr().is_some_and(|it| {
                last_name(&it.value) == Some("modules") && last_name(&it.slice) == Some("__name__")
            })
        };
        let lookup = find_expression(parsed.suite(), |expr| {
            let looks_up = match expr {
                Expr::Subscript(it) => {
                    it.ctx.is_load() && is_globals(&it.value) && !it.slice.is_literal_expr()
                }
                Expr::Call(call) => match (last_name(&call.func)?, &*call.arguments.args) {
                    ("get", [key, ..]) if key.is_literal_expr() => false,
                    ("get" | "values" | "items", _) => {
                        is_globals(&call.func.as_attribute_expr()?.value)
                    }
                    ("getattr", [_, key, ..]) if key.is_literal_expr() => false,
                    ("getattr" | "getmembers" | "vars", [module, ..]) => is_this_module(module),
                    ("eval", [code]) => call.func.is_name_expr() && !code.is_literal_expr(),
                    _ => false,
                },
                _ => false,
            };
            looks_up.then(|| expr.range())
        });
        let sentence = format!(
            "this module reads its globals by computed names, of which `{name}` may be one"
        );
        Some(self.evidence(lookup.filter(|_| is_own || is_spelled)?, sentence))
    }
}
