//! Uses of a name in text that Ruff does not read as code.

use linter_index::libraries::Behavior;
use linter_index::syntax::{
    TypeName, annotated, argument_values, callee_name, dotted, find_expression, find_statement,
    is_quoted_type, mentions, string_value, type_names,
};
use linter_index::{
    Definition, Form, IndexedFile, Kind, Limit, Origin, READS, ScopeKind, Uses, View,
};
use ruff_python_ast::token::TokenKind;
use ruff_python_ast::{Expr, ExprAttribute, ExprCall};
use ruff_text_size::{Ranged, TextSize};

use crate::facts::{Evidence, Facts};
use crate::overrides::classes::is_named_class;

/// Aliases may name each other in a circle.
static ALIASES: Limit = Limit {
    most: 3,
    of: "aliases followed to a forward reference",
};

/// These take quoted types after their first argument.
const DEFINERS: &[&str] = &[
    "typing.TypeVar",
    "typing.NewType",
    "typing.TypeAliasType",
    "typing.assert_type",
];

impl Facts<'_> {
    /// A `# type:` comment that names `name`.
    pub fn in_type_comment(self, name: &str) -> Option<Evidence> {
        let (text, parsed) = (self.file.source(), self.file.parsed());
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
        if !self.file.uses_of(name).meets(Uses::ANY.only(Form::String)) {
            return None;
        }
        let quoted = |types: &mut dyn Iterator<Item = &Expr>| {
            types
                .flat_map(type_names)
                .find(|it| it.is_quoted && it.root() == name)
        };
        let found = find_expression(self.file.parsed().suite(), |expr| match expr {
            Expr::Call(call) => {
                let first = quoted(&mut call.arguments.args.iter().take(1));
                let first = first.filter(|_| {
                    self.really(&call.func, &["typing.cast", "typing.ForwardRef"])
                        .is_some()
                });
                first.or_else(|| {
                    quoted(&mut argument_values(call, 1))
                        .filter(|_| self.really(&call.func, DEFINERS).is_some())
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
        self.file
            .origins(generic, View::Checker)
            .iter()
            .any(|origin| {
                let is_typing = origin.names().any(|it| {
                    ["typing", "collections.abc.", "builtins."]
                        .iter()
                        .any(|module| it.starts_with(module))
                });
                !origin.is("typing.Literal")
                    && (is_typing
                        || origin
                            .definition()
                            .is_some_and(Definition::has_type_parameters))
            })
    }

    fn in_quoted_alias(self, name: &str) -> Option<TypeName> {
        find_statement(self.file.parsed().suite(), |statement| {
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
        let is_globals = |it: &Expr| {
            it.as_call_expr()
                .is_some_and(|it| dotted(&it.func).as_deref() == Some("globals"))
        };
        let runs_here = |call: &ExprCall| {
            let is_eval = matches!(dotted(&call.func).as_deref(), Some("eval" | "exec"));
            (is_eval && call.arguments.len() == 1) || argument_values(call, 1).any(is_globals)
        };
        let holds = |text: &Expr| match text {
            Expr::FString(it) => it
                .value
                .elements()
                .filter_map(|it| it.as_literal())
                .any(|it| mentions(&it.value, name)),
            _ => string_value(text).is_some_and(|it| mentions(it, name)),
        };
        find_expression(self.file.parsed().suite(), |expr| {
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
        let aliases = self.file.imports().filter(|import| {
            import.is_global
                && import.bound != name
                && import.member.is_some()
                && import.is_first_party()
        });
        aliases
            .map(|import| import.data.bound.as_str())
            .find_map(|alias| {
                let found = quoted_in_alias(self.file, alias, self.file.end(), name, 1)?;
                let reads = self
                    .file
                    .globals()?
                    .occurrences(alias, READS.only(Form::Name));
                reads
                    .iter()
                    .find_map(|read| self.evaluated_annotation(read.range))
                    .map(|_| found)
            })
    }

    /// A call that resolves another module's forward references with this module's globals, where
    /// such a module lacks `name` at run time.
    pub fn lent_to_annotations(self, name: &str) -> Option<Evidence> {
        let mut lenders = Behavior::UsesCallersNames
            .words()
            .map(|(_, word)| word)
            .chain(["globals"]);
        lenders.find(|word| self.file.mentions(word))?;
        let (place, callee) = find_expression(self.file.parsed().suite(), |expr| {
            let (call, callee) = (expr.as_call_expr()?, callee_name(expr)?);
            let lends = Behavior::TakesNamespace.is_of_word(callee)
                && argument_values(call, 0)
                    .any(|argument| callee_name(argument) == Some("globals"));
            // Inside a function, only a model that is named is known to be the project's.
            let is_model = |method: &ExprAttribute| is_named_class(self.file, &method.value);
            let rebuilds = Behavior::UsesCallersNames.is_of_word(callee)
                && (self.is_global(call.range())
                    || call.func.as_attribute_expr().is_none_or(is_model));
            (rebuilds || lends).then(|| (call.range(), callee.to_owned()))
        })?;
        let lacks = |other: IndexedFile| {
            other
                .global(name)
                .iter()
                .all(|it| !it.branch.runs() || it.kind == Kind::Declared)
        };
        let wanted = READS.without(READS.only(Form::Attribute));
        let needs = |user: IndexedFile| {
            let code = user.code();
            user.occurrences(name, wanted).iter().any(|word| {
                let nodes = code.covering(user, word.range);
                let owner = annotated(&nodes, word.range);
                let is_field = owner.is_some_and(|it| it.is_stmt_ann_assign())
                    && user
                        .scope_at(word.range.start())
                        .is_some_and(|it| it.kind() == ScopeKind::Class);
                (owner.is_some() || is_quoted_type(&nodes))
                    && user
                        .scope_of(name, word.range.start())
                        .is_none_or(|scope| scope.is_global())
                    && (is_field || Facts::at(user).evaluated_annotation(word.range).is_some())
            })
        };
        let mut users = self.file.neighbours_using(name, wanted);
        (users.any(|user| user != self.file && lacks(user) && needs(user))).then(|| {
            self.evidence(
                place,
                format!("`{callee}` looks `{name}` up in this module"),
            )
        })
    }
}

/// Where the alias that `alias` is at `offset` in `file` holds `name` in quotes.
fn quoted_in_alias(
    file: IndexedFile<'_>,
    alias: &str,
    offset: TextSize,
    name: &str,
    depth: usize,
) -> Option<Evidence> {
    let definition = file
        .origins_at(alias, offset, View::RunTime)
        .iter()
        .find_map(Origin::definition)?;
    let file = Some(definition.file)
        .filter(|file| file.is_first_party() && definition.kind == Kind::Value)?;
    if definition.is_made_by_call() || !ALIASES.allows(depth, alias) {
        return None;
    }
    definition.read_value(|value| {
        type_names(value).into_iter().find_map(|part| {
            if !part.is_quoted {
                return quoted_in_alias(file, &part.dotted, part.range.end(), name, depth + 1);
            }
            let sentence = format!(
                "the forward reference to `{name}` in `{alias}` is resolved in this module"
            );
            (part.root() == name).then(|| Evidence::new(file.id(), part.range, sentence))
        })
    })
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
