//! What tells one version of a file from another, and which [`Read`]s an edit bears on.

use itertools::{EitherOrBoth, Itertools};
use linter_source::File;
use linter_source::catalog::Word;
use ruff_python_ast::helpers::any_over_body;
use ruff_python_ast::statement_visitor::{StatementVisitor, walk_stmt};
use ruff_python_ast::{Expr, Stmt, StmtFunctionDef};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::mentions::Uses;
use crate::reads::Read;

/// The part of a summary that is the same for every version of Python.
#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint {
    /// A hash of all that the types of other modules, and their lookups of names, can depend on.
    pub interface: u64,
    /// A hash of the tokens of each part.
    pub(crate) parts: Vec<u64>,
    /// Sorted. A function's own variables are left out.
    pub(crate) mentions: Vec<Mention>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Mention {
    pub(crate) word: Word,
    pub(crate) part: u32,
    pub(crate) uses: Uses,
}

impl Fingerprint {
    /// The fingerprint that an encoded summary starts with.
    pub fn decode(summary: &[u8]) -> Option<Self> {
        postcard::take_from_bytes(summary)
            .ok()
            .map(|(fingerprint, _)| fingerprint)
    }

    pub(crate) fn mentions_of(&self, word: Word) -> &[Mention] {
        let first = self.mentions.partition_point(|mention| mention.word < word);
        let rest = &self.mentions[first..];
        &rest[..rest
            .iter()
            .take_while(|mention| mention.word == word)
            .count()]
    }

    /// The questions about `file` whose answers differ between this version of it and `new`.
    pub fn changes(&self, new: &Self, file: File) -> Vec<Read> {
        let mut changed = vec![Read::Text(file)];
        if self.interface != new.interface {
            changed.extend([Read::Outline(file), Read::Types(file)]);
        }
        // Where the number of bodies differs, so does the outline, which each reader of one reads.
        let bodies = (0..).zip(self.parts.iter().zip(&new.parts)).skip(1);
        let edited = bodies.filter(|(_, (old, new))| old != new);
        changed.extend(edited.map(|(part, _)| Read::Body(file, part)));

        let [old, new] = [self, new].map(|it| it.mentions.chunk_by(|a, b| a.word == b.word));
        for pair in old.merge_join_by(new, |old, new| old[0].word.cmp(&new[0].word)) {
            let (word, is_same_to_search) = match pair {
                EitherOrBoth::Both(old, new) if old == new => continue,
                EitherOrBoth::Both(old, new) => (old[0].word, all_uses(old) == all_uses(new)),
                EitherOrBoth::Left(only) | EitherOrBoth::Right(only) => (only[0].word, false),
            };
            changed.push(Read::Mentions(file, word));
            changed.extend((!is_same_to_search).then_some(Read::Search(word)));
        }
        changed
    }
}

pub(crate) fn all_uses(mentions: &[Mention]) -> Uses {
    (mentions.iter()).fold(Uses::default(), |all, mention| all.or(mention.uses))
}

/// How much of a function's body shows outside it. ty infers no return types.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Visibility {
    Private,
    /// Only that it yields.
    Generator,
    /// It sets attributes or globals, imports, or is a stub.
    Public,
}

/// For each outermost function of `module`, in order.
pub(crate) fn visibilities(module: &[Stmt]) -> Vec<Visibility> {
    #[derive(Default)]
    struct Outermost(Vec<Visibility>);
    impl StatementVisitor<'_> for Outermost {
        fn visit_stmt(&mut self, statement: &Stmt) {
            match statement {
                Stmt::FunctionDef(function) => self.0.push(visibility(function)),
                _ => walk_stmt(self, statement),
            }
        }
    }
    let mut functions = Outermost::default();
    functions.visit_body(module);
    functions.0
}

/// `digests` are those of the parts.
pub(super) fn interface(digests: &[u64], visibilities: &[Visibility]) -> u64 {
    let outline = digests.first().copied().unwrap_or_default();
    let bodies = digests.iter().skip(1).zip(visibilities);
    bodies.fold(outline, |interface, (&digest, &visibility)| {
        let shown = if visibility == Visibility::Public {
            digest
        } else {
            visibility as u64
        };
        xxh3_64_with_seed(&shown.to_le_bytes(), interface)
    })
}

fn visibility(function: &StmtFunctionDef) -> Visibility {
    #[derive(Default)]
    struct Declarations<'a> {
        /// The first parameters of the functions in it, whatever they are called.
        receivers: Vec<&'a str>,
        reaches_out: bool,
    }
    impl<'a> StatementVisitor<'a> for Declarations<'a> {
        fn visit_stmt(&mut self, statement: &'a Stmt) {
            match statement {
                Stmt::Global(_) | Stmt::Import(_) | Stmt::ImportFrom(_) => self.reaches_out = true,
                Stmt::FunctionDef(inner) => self.receivers.extend(first_parameter(inner)),
                _ => {}
            }
            walk_stmt(self, statement);
        }
    }
    let mut declarations = Declarations::default();
    declarations.receivers.extend(first_parameter(function));
    declarations.receivers.push("self");
    declarations.visit_body(&function.body);

    let yields = std::cell::Cell::new(false);
    let sets_attribute = |expr: &Expr| match expr {
        Expr::Attribute(attribute) if !attribute.ctx.is_load() => (attribute.value.as_name_expr())
            .is_some_and(|owner| declarations.receivers.contains(&owner.id.as_str())),
        _ => {
            yields.set(yields.get() || expr.is_yield_expr() || expr.is_yield_from_expr());
            false
        }
    };
    let body = &function.body;
    if declarations.reaches_out || body.iter().all(is_filler) || any_over_body(body, sets_attribute)
    {
        return Visibility::Public;
    }
    match yields.get() {
        // The `yield` may be an inner function's, and move out of it.
        true if declarations.receivers.len() > 2 => Visibility::Public,
        true => Visibility::Generator,
        false => Visibility::Private,
    }
}

fn first_parameter(function: &StmtFunctionDef) -> Option<&str> {
    let first = function.parameters.iter().next();
    Some(first.map_or("", |parameter| parameter.name().as_str()))
}

/// What the body of an abstract method or a stub is made of.
fn is_filler(statement: &Stmt) -> bool {
    match statement {
        Stmt::Pass(_) | Stmt::Raise(_) => true,
        Stmt::Expr(statement) => statement.value.is_literal_expr(),
        Stmt::Return(statement) => statement.value.as_deref().is_none_or(Expr::is_literal_expr),
        _ => false,
    }
}
