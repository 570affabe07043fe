//! Imports that are needed although no code names them.

use linter_index::libraries::Behavior;
use linter_index::syntax::{dotted, find_expression, last_name, mentions, string_value};
use linter_index::{Form, IndexedFile, READS, View};
use ruff_python_ast::{AnyNodeRef, Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};

use crate::facts::{Evidence, Facts};

const READ_BY_PYTHON: &[&str] = &["__all__", "__dir__", "__doc__", "__getattr__", "__path__"];

impl Facts<'_> {
    /// Whether Python or a web framework looks for the global `name`, at `range`, in this module.
    pub fn read_by_convention(self, name: &str, range: TextRange) -> Option<Evidence> {
        let path = self
            .file
            .path()
            .as_system_path()
            .filter(|_| self.is_global(range))?;
        let is_own = || {
            self.file
                .import_at(range)
                .is_some_and(|import| import.is_first_party())
        };
        let is_settings = path.file_stem() == Some("settings")
            || path.parent().is_some_and(|it| it.ends_with("settings"));
        let qualified = format!("{}.{name}", path.file_stem()?);
        let library = Behavior::of_word(name)
            .find(|(library, _)| library.name_does(&qualified, Behavior::ReadsGlobal));
        let reader = match library {
            _ if READ_BY_PYTHON.contains(&name) => "Python",
            Some((library, _)) => library.title(),
            _ if is_settings && !name.contains(char::is_lowercase) && is_own() => {
                "what loads the settings"
            }
            _ => return None,
        };
        Some(self.evidence(range, format!("{reader} looks for `{name}` in this module")))
    }

    /// Whether the import at `range` is there to see if it fails or warns.
    pub fn is_probe(self, range: TextRange) -> Option<Evidence> {
        let code = self.file.code();
        let nodes = code.covering(self.file, range);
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
        let may_ask = |user: &IndexedFile| {
            user.mentions("getattr")
                && self
                    .file
                    .last_name()
                    .is_some_and(|module| user.mentions(module))
        };
        self.file
            .neighbours_using(name, READS.only(Form::String))
            .filter(may_ask)
            .find_map(|user| {
                let code = user.code();
                let call = user.occurrences("getattr", READS).iter().find_map(|word| {
                    let call = code
                        .covering(user, word.range)
                        .into_iter()
                        .find_map(AnyNodeRef::expr_call)?;
                    call.arguments
                        .args
                        .get(1)
                        .filter(|attribute| !attribute.is_literal_expr())?;
                    let owners = user.origins(call.arguments.args.first()?, View::RunTime);
                    owners
                        .iter()
                        .any(|owner| owner.is_module(self.file))
                        .then_some(call)
                })?;
                let sentence = format!(
                    "another module reads this one by computed names, of which `{name}` may be one"
                );
                Some(Evidence::new(user.id(), call, sentence))
            })
    }

    /// Where this module reads its globals by names that are computed, and may so reach `name`,
    /// which is imported at `range`.
    pub fn looked_up_dynamically(self, name: &str, range: TextRange) -> Option<Evidence> {
        ["globals", "modules", "eval"]
            .iter()
            .find(|word| self.file.mentions(word))?;
        let parsed = self.file.parsed();
        let is_own = self
            .file
            .import_at(range)
            .filter(|import| import.is_global)?
            .is_first_party();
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
