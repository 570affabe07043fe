//! A class, function or variable as a key of queries, and the places that name it.

use ruff_db::files::File;
use ruff_python_ast::AnyNodeRef;
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::bindings::{Binding, Kind, Scope, bindings};
use super::flow::may_read;
use super::origin::Step;
use super::syntax::{covering, last_name};
use super::targets::{Resolver, Target};
use super::words::{files_with, has_word};
use super::{Facts, View};
use crate::types::Class;
use crate::{Db, Module};

/// A class or method that more files name is followed only in those that may read annotations.
const MAX_USERS: usize = 12;

/// Where a name is bound. Salsa interns a query's key only if it has several parts, so a query of a
/// definition alone takes `()` beside it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Definition {
    pub(crate) file: File,
    /// The name in the statement.
    pub(crate) range: TextRange,
}

impl Definition {
    pub(crate) fn new(module: Module<'_>, name: impl Ranged) -> Self {
        Self {
            file: module.file(),
            range: name.range(),
        }
    }

    pub(crate) fn of(step: Step<'_>) -> Self {
        Self::new(step.module, step.binding)
    }

    pub(crate) fn module(self, db: &dyn Db) -> Module<'_> {
        Module::new(db, self.file)
    }

    pub(crate) fn name(self, db: &dyn Db) -> String {
        let source = self.module(db).source();
        (source.get(self.range.to_std_range()).unwrap_or_default()).to_owned()
    }

    /// Reads the statement that binds it, then the nodes around that.
    pub(crate) fn read<T>(self, db: &dyn Db, read: impl FnOnce(&[AnyNodeRef<'_>]) -> T) -> T {
        let parsed = self.module(db).parsed();
        let nodes = covering(parsed.syntax(), self.range);
        let statement = nodes.iter().position(|it| it.is_statement());
        read(&nodes[statement.unwrap_or(nodes.len())..])
    }

    pub(crate) fn binding(self, db: &dyn Db) -> Option<(&Scope, &Binding)> {
        let name = self.name(db);
        let visible = bindings(db, self.file).visible_at(self.range.start());
        visible.into_iter().find_map(|(scope, _)| {
            let binding = scope.get(&name).iter().find(|it| it.range == self.range)?;
            Some((scope, binding))
        })
    }

    /// The scope of a class's or function's body.
    pub(crate) fn body(self, db: &dyn Db) -> Option<&Scope> {
        bindings(db, self.file).body_of(self.binding(db)?.1)
    }

    pub(crate) fn is_class(self, db: &dyn Db) -> bool {
        (self.binding(db)).is_some_and(|it| matches!(it.1.kind, Kind::Class(_)))
    }

    pub(crate) fn as_class(self, db: &dyn Db) -> Option<Class<'_>> {
        self.read(db, |nodes| {
            self.module(db).class(nodes.first()?.stmt_class_def()?)
        })
    }

    pub(crate) fn is_function(self, db: &dyn Db) -> bool {
        (self.binding(db)).is_some_and(|it| matches!(it.1.kind, Kind::Function(_)))
    }

    /// The class or function in whose body it is bound.
    pub(crate) fn parent(self, db: &dyn Db) -> Option<Self> {
        self.read(db, |nodes| {
            let names = nodes.iter().filter_map(|it| defined_name(*it));
            let mut outer = names.filter(|it| *it != self.range);
            outer.next().map(|range| Self { range, ..self })
        })
    }

    /// The class in whose body it is bound.
    pub(crate) fn class(self, db: &dyn Db) -> Option<Self> {
        self.parent(db).filter(|it| it.is_class(db))
    }
}

/// The name in a `def` or `class` statement.
pub(crate) fn defined_name(node: AnyNodeRef<'_>) -> Option<TextRange> {
    match node {
        AnyNodeRef::StmtFunctionDef(function) => Some(function.name.range),
        AnyNodeRef::StmtClassDef(class) => Some(class.name.range),
        _ => None,
    }
}

/// Which mentions of a name are wanted. The others are passed over before any name is resolved.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Mentions {
    All,
    /// Those that hand it on as a value.
    Values,
    Annotations,
    /// Those in a class's header, or in the value of an alias.
    Bases,
}

impl Mentions {
    /// Whether the mention at `word`, which `nodes` cover, is among these.
    fn include(self, nodes: &[AnyNodeRef<'_>], word: TextRange) -> bool {
        let is_part = |it: &&AnyNodeRef| {
            it.is_identifier()
                || it.is_string_literal()
                || it.is_arguments()
                || (it.is_expression() && !it.is_expr_call())
        };
        match (self, nodes.iter().find(|it| !is_part(it))) {
            (Self::All, _) | (_, Some(AnyNodeRef::Alias(_))) => true,
            (_, Some(AnyNodeRef::Parameter(_) | AnyNodeRef::StmtFunctionDef(_))) => {
                self == Self::Annotations
            }
            (_, Some(AnyNodeRef::StmtAnnAssign(it)))
                if it.annotation.range().contains_range(word) =>
            {
                self == Self::Annotations
            }
            (_, Some(AnyNodeRef::StmtAssign(_) | AnyNodeRef::StmtAnnAssign(_))) => {
                self != Self::Annotations
            }
            (_, Some(AnyNodeRef::StmtClassDef(_))) => self != Self::Values,
            (_, Some(AnyNodeRef::ExprCall(call))) => {
                self == Self::Values
                    && !matches!(
                        last_name(&call.func),
                        Some("isinstance" | "issubclass" | "super")
                    )
            }
            _ => self == Self::Values,
        }
    }
}

/// The places that name `definition`, under any alias that an import gives it. Some are in quoted
/// types.
#[salsa::tracked(returns(deref))]
pub(crate) fn references(
    db: &dyn Db,
    definition: Definition,
    wanted: Mentions,
) -> Vec<(File, TextRange)> {
    let parent = definition.parent(db);
    let class = parent.filter(|it| it.is_class(db)).map(|it| it.name(db));
    let is_local = parent.is_some() && class.is_none();
    let is_class = definition.is_class(db);
    let mut names = vec![definition.name(db)];
    let mut found = Vec::new();
    let mut searched = 0;
    while let Some(name) = names.get(searched).cloned() {
        searched += 1;
        let others = (!is_local).then(|| files_with(db, &name));
        let others = others.into_iter().flatten().filter(|&file| {
            file != definition.file && class.as_ref().is_none_or(|it| has_word(db, file, it))
        });
        let mut others: Vec<File> = others.collect();
        if wanted == Mentions::Values && others.len() > MAX_USERS && (is_class || class.is_some()) {
            others.retain(|it| may_read(db, *it));
        }
        for file in [definition.file].into_iter().chain(others) {
            let module = Module::new(db, file);
            let source = module.source();
            // Only near code that reads annotations is a class followed into its instances and members.
            let follows_class = || wanted == Mentions::Values && is_class && may_read(db, file);
            let may_be_bare = || {
                let mut imports = bindings(db, file).imports.iter();
                file == definition.file
                    || (class.is_none()
                        && imports.any(|it| {
                            it.bound == name
                                || it.bound == "*"
                                || it.member.as_deref() == Some(&*name)
                        }))
            };
            let mut is_bare_wanted = None;
            for range in occurrences(&source, &name) {
                let (before, after) = (
                    &source[..range.start().to_usize()],
                    &source[range.end().to_usize()..],
                );
                let is_used = wanted != Mentions::All
                    && (after.starts_with('(') || (is_class && after.starts_with('.')));
                let line = before.rsplit('\n').next().unwrap_or_default();
                let makes_global = wanted == Mentions::Values
                    && is_class
                    && line.trim_end().ends_with('=')
                    && !line.starts_with([' ', '\t']);
                if (is_used && !makes_global && !follows_class())
                    || !(before.ends_with('.') || *is_bare_wanted.get_or_insert_with(may_be_bare))
                {
                    continue;
                }
                match mention(module, range, definition, wanted, class.is_some()) {
                    Some(Mention::Reference) => found.push((file, range)),
                    Some(Mention::Renaming(alias)) if !names.contains(&alias) => names.push(alias),
                    _ => {}
                }
            }
        }
    }
    found
}

enum Mention {
    Reference,
    Renaming(String),
}

fn mention(
    module: Module<'_>,
    word: TextRange,
    definition: Definition,
    wanted: Mentions,
    is_member: bool,
) -> Option<Mention> {
    let (parsed, source) = (module.parsed(), module.source());
    let nodes = covering(parsed.syntax(), word);
    if !wanted.include(&nodes, word) {
        return None;
    }
    let leads_there = |dotted: &str, at: TextSize| {
        let origins = Facts::of(module).origins_at(dotted, at, View::Checker);
        let mut steps = origins.iter().flat_map(|it| &it.steps);
        steps.any(|it| Definition::of(*it) == definition)
    };
    let is_written_reference = || {
        let before =
            source[..word.start().to_usize()].trim_end_matches(|it| is_word(it) || it == '.');
        leads_there(&source[before.len()..word.end().to_usize()], word.start())
    };
    let is_reference = match nodes.as_slice() {
        [_, AnyNodeRef::Alias(alias), import, ..] => {
            let bound = alias.asname.as_ref()?;
            return leads_there(bound, import.end()).then(|| Mention::Renaming(bound.to_string()));
        }
        [AnyNodeRef::ExprName(name), ..] => {
            name.ctx.is_load() && leads_there(&name.id, word.start())
        }
        [
            AnyNodeRef::Identifier(_),
            AnyNodeRef::ExprAttribute(attribute),
            ..,
        ] => {
            let is_method = || {
                let targets = Resolver::new(module.db()).attribute(module, attribute);
                targets.iter().any(
                    |it| matches!(it, Target::Function { function, .. } if *function == definition),
                )
            };
            attribute.ctx.is_load() && (is_written_reference() || (is_member && is_method()))
        }
        [AnyNodeRef::StringLiteral(_), around @ ..] => {
            is_quoted_type(around) && is_written_reference()
        }
        _ => false,
    };
    is_reference.then_some(Mention::Reference)
}

/// Whether the string that `nodes` start with stands where a type does.
pub(crate) fn is_quoted_type(nodes: &[AnyNodeRef<'_>]) -> bool {
    let [string, around @ ..] = nodes else {
        return false;
    };
    let is_list = |it: &&AnyNodeRef| it.is_expr_tuple() || it.is_expr_list();
    match around.iter().find(|it| !is_list(it)) {
        Some(AnyNodeRef::ExprSubscript(item)) => match (last_name(&item.value), &*item.slice) {
            (Some("Literal"), _) => false,
            (Some("Annotated"), ruff_python_ast::Expr::Tuple(parts)) => {
                (parts.elts.first()).is_some_and(|it| it.range() == string.range())
            }
            _ => true,
        },
        Some(AnyNodeRef::StmtAnnAssign(assign)) => {
            assign.annotation.range().contains_range(string.range())
                || last_name(&assign.annotation) == Some("TypeAlias")
        }
        Some(AnyNodeRef::ExprBinOp(union)) => union.op.is_bit_or(),
        Some(
            AnyNodeRef::Parameter(_)
            | AnyNodeRef::StmtFunctionDef(_)
            | AnyNodeRef::StmtTypeAlias(_),
        ) => true,
        _ => false,
    }
}

/// Where `word` stands whole in `text`.
pub(crate) fn occurrences<'a>(
    text: &'a str,
    word: &'a str,
) -> impl Iterator<Item = TextRange> + 'a {
    memchr::memmem::find_iter(text.as_bytes(), word).filter_map(move |start| {
        let (before, after) = (text.get(..start)?, text.get(start + word.len()..)?);
        let is_whole =
            !word.is_empty() && !before.ends_with(is_word) && !after.starts_with(is_word);
        is_whole.then(|| TextRange::at(TextSize::of(before), TextSize::of(word)))
    })
}

pub(crate) fn mentions(text: &str, word: &str) -> bool {
    occurrences(text, word).next().is_some()
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
