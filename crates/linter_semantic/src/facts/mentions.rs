//! Uses of a name in text that Ruff does not read as code.

use ruff_python_ast::token::TokenKind;
use ruff_python_ast::{Expr, ExprAttribute, ExprCall};
use ruff_text_size::{Ranged, TextRange};

use super::bindings::{Kind, bindings};
use super::classes::declares_parameters;
use super::origin::Step;
use super::syntax::{
    TypeName, dotted, find_expression, find_statement, last_name, mentions, string_value,
    type_names,
};
use super::uses::loads;
use super::words::{files_with, has_word};
use super::{Evidence, Facts, View};
use crate::Module;

/// These resolve a model's forward references with the globals of their caller.
const REBUILDERS: &[&str] = &["model_rebuild", "rebuild_dataclass"];

impl<'db> Facts<'db> {
    /// Whether the text of this module holds `name` more than once, as any hidden use needs.
    fn repeats(self, name: &str) -> bool {
        memchr::memmem::find_iter(self.module.source().as_bytes(), name)
            .nth(1)
            .is_some()
    }

    /// A `# type:` comment that names `name`.
    pub fn in_type_comment(self, name: &str) -> Option<Evidence> {
        let text = self.module.source();
        if !text.contains("type:") || !self.repeats(name) {
            return None;
        }
        let parsed = self.module.parsed();
        let mut comments = parsed
            .tokens()
            .iter()
            .filter(|it| it.kind() == TokenKind::Comment);
        let comment = comments.find(|it| {
            let hint = text[it.range()][1..]
                .trim_start()
                .strip_prefix("type:")
                .map(str::trim_start);
            let hint = hint
                .filter(|it| !it.starts_with("ignore"))
                .and_then(|it| it.split('#').next());
            hint.is_some_and(|it| mentions(it, name))
        })?;
        Some(self.evidence(comment.range(), format!("a type comment uses `{name}`")))
    }

    /// A string that names `name` as a type, given to one of `typing`'s forms under any name.
    pub fn in_quoted_type(self, name: &str) -> Option<Evidence> {
        if !self.repeats(name) {
            return None;
        }
        let quoted = |types: &mut dyn Iterator<Item = &Expr>| {
            types
                .flat_map(type_names)
                .find(|it| it.is_quoted && it.root() == name)
        };
        let found = find_expression(self.module.parsed().suite(), |expr| match expr {
            Expr::Call(call) => {
                let last = |skip| {
                    call.arguments
                        .args
                        .iter()
                        .skip(skip)
                        .chain(call.arguments.keywords.iter().map(|it| &it.value))
                };
                let first = quoted(&mut call.arguments.args.iter().take(1));
                let first = first.filter(|_| {
                    self.really(&call.func, &["typing.cast", "typing.ForwardRef"])
                        .is_some()
                });
                const DEFINERS: &[&str] = &[
                    "typing.TypeVar",
                    "typing.NewType",
                    "typing.TypeAliasType",
                    "typing.assert_type",
                ];
                first.or_else(|| {
                    quoted(&mut last(1)).filter(|_| self.really(&call.func, DEFINERS).is_some())
                })
            }
            Expr::Subscript(it) => {
                quoted(&mut std::iter::once(expr)).filter(|_| self.takes_types(&it.value))
            }
            _ => None,
        });
        let found = found.or_else(|| self.in_quoted_alias(name))?;
        Some(self.evidence(found.range, format!("a quoted type uses `{name}`")))
    }

    fn takes_types(self, generic: &Expr) -> bool {
        self.origins(generic, View::Checker).iter().any(|origin| {
            let is_typing = origin.names().any(|it| {
                ["typing", "collections.abc.", "builtins."]
                    .iter()
                    .any(|module| it.starts_with(module))
            });
            let is_generic = |step: Step| step.class(|it| Some(declares_parameters(it)));
            !origin.is("typing.Literal")
                && (is_typing || origin.defined().and_then(is_generic) == Some(true))
        })
    }

    fn in_quoted_alias(self, name: &str) -> Option<TypeName> {
        find_statement(self.module.parsed().suite(), |statement| {
            let alias = statement.as_ann_assign_stmt()?;
            let found = type_names(alias.value.as_ref()?)
                .into_iter()
                .find(|it| it.root() == name)?;
            self.really(&alias.annotation, &["typing.TypeAlias"])
                .map(|_| found)
        })
    }

    /// A string that is run or looked up in this module's globals, and names `name`.
    pub fn in_evaluated_text(self, name: &str) -> Option<Evidence> {
        let (db, file) = (self.module.db(), self.module.file());
        let may_have = ["eval", "exec", "globals"]
            .iter()
            .any(|it| has_word(db, file, it))
            || self.module.source().contains(">>>");
        if !may_have || !self.repeats(name) {
            return None;
        }
        let is_globals = |it: &Expr| {
            it.as_call_expr()
                .is_some_and(|it| dotted(&it.func).as_deref() == Some("globals"))
        };
        let runs_here = |call: &ExprCall| {
            let mut given = call
                .arguments
                .args
                .iter()
                .skip(1)
                .chain(call.arguments.keywords.iter().map(|it| &it.value));
            let is_eval = matches!(dotted(&call.func).as_deref(), Some("eval" | "exec"));
            (is_eval && call.arguments.len() == 1) || given.any(is_globals)
        };
        let holds = |text: &Expr| match text {
            Expr::FString(it) => it
                .value
                .elements()
                .filter_map(|it| it.as_literal())
                .any(|it| mentions(&it.value, name)),
            _ => string_value(text).is_some_and(|it| mentions(it, name)),
        };
        find_expression(self.module.parsed().suite(), |expr| {
            let what = match expr {
                Expr::Call(call) if call.arguments.args.first().is_some_and(holds) => {
                    let on_globals = call
                        .func
                        .as_attribute_expr()
                        .is_some_and(|it| is_globals(&it.value));
                    (runs_here(call) || on_globals).then_some("a string that is evaluated")?
                }
                Expr::Subscript(it)
                    if is_globals(&it.value) && it.ctx.is_load() && holds(&it.slice) =>
                {
                    "a lookup in `globals()`"
                }
                Expr::StringLiteral(it) if doctest_needs(it.value.to_str(), name) => "a doctest",
                _ => return None,
            };
            Some(self.evidence(expr, format!("{what} uses `{name}`")))
        })
    }

    /// A forward reference to `name` in an imported alias, which an evaluated annotation of this
    /// module uses. It is looked up here, and not where the alias was made.
    pub fn forward_reference_to(self, name: &str) -> Option<Evidence> {
        let imports = bindings(self.module.db(), self.module.file())
            .imports
            .iter();
        let own = imports.filter(|it| it.is_global && it.bound != name && it.member.is_some());
        let own = own.filter(|it| {
            it.module
                .resolve(self.module, View::RunTime)
                .is_some_and(|it| it.first_party().is_some())
        });
        own.into_iter().find_map(|import| {
            let found = self.quotes(&import.bound, self.module.parsed().syntax().range, name, 0)?;
            let mut reads = loads(self.module, &import.bound, None).into_iter();
            reads
                .find_map(|it| self.evaluated_annotation(it))
                .map(|_| found)
        })
    }

    /// Where the alias that `alias` is at the end of `place` holds `name` in quotes.
    fn quotes(self, alias: &str, place: TextRange, name: &str, depth: u8) -> Option<Evidence> {
        let origins = self.origins_at(alias, place.end(), View::RunTime);
        let step = origins
            .iter()
            .find_map(|it| it.defined())
            .filter(|it| it.module.is_first_party() && depth < 3)?;
        step.value(|value| {
            type_names(value).into_iter().find_map(|it| match it.is_quoted {
                true if it.root() == name => {
                    Some(step.facts().evidence(it.range, format!("the forward reference to `{name}` in `{alias}` is resolved in this module")))
                }
                true => None,
                false => step.facts().quotes(&it.dotted, it.range, name, depth + 1),
            })
        })
    }

    /// A call that resolves another module's forward references with this module's globals, where
    /// such a module lacks `name` at run time.
    pub fn lent_to_annotations(self, name: &str) -> Option<Evidence> {
        let db = self.module.db();
        let lenders = REBUILDERS.iter().chain(&["globals"]);
        lenders
            .into_iter()
            .find(|it| has_word(db, self.module.file(), it))?;
        let call = find_expression(self.module.parsed().suite(), |expr| {
            let call = expr.as_call_expr()?;
            let mut given = call
                .arguments
                .args
                .iter()
                .chain(call.arguments.keywords.iter().map(|it| &it.value));
            let lends = given
                .any(|it| it.as_call_expr().and_then(|it| last_name(&it.func)) == Some("globals"));
            let callee = last_name(&call.func)?;
            let resolves = matches!(
                callee,
                "get_type_hints" | "update_forward_refs" | "resolve_types"
            );
            // Inside a function, only a model that is named is known to be the project's.
            let is_model = |it: &ExprAttribute| self.is_named_class(&it.value);
            let rebuilds = REBUILDERS.contains(&callee)
                && (self.is_global(call.range())
                    || call.func.as_attribute_expr().is_none_or(is_model));
            (rebuilds || (lends && resolves)).then(|| (call.range(), callee.to_owned()))
        })?;
        files_with(db, name)
            .map(|it| Module::new(db, it))
            .find(|&other| {
                let bound = bindings(db, other.file()).globals().get(name);
                let lacks = bound
                    .iter()
                    .all(|it| !it.branch.runs() || it.kind == Kind::Declared);
                other != self.module && lacks && mentions(&other.source(), name)
            })?;
        Some(self.evidence(
            call.0,
            format!("`{}` looks `{name}` up in this module", call.1),
        ))
    }
}

/// Whether the examples in a docstring use `name` without importing it.
fn doctest_needs(docstring: &str, name: &str) -> bool {
    let lines = docstring.lines().map(str::trim_start);
    let code = lines.filter_map(|it| it.strip_prefix(">>> ").or(it.strip_prefix("... ")));
    let binds = |line: &str| {
        line.contains("import ") || line.split_once('=').is_some_and(|it| it.0.trim() == name)
    };
    docstring.contains(">>> ")
        && code
            .into_iter()
            .find(|it| mentions(it, name))
            .is_some_and(|it| !binds(it))
}
