//! The places in a project that read one kind of metadata, and whose it may be.

use linter_index::libraries::Behavior;
use linter_index::syntax::{callee_name, each_part, find_statement, last_name};
use linter_index::{
    Cluster, Definition, DefinitionId, Form, IndexedFile, Kind, READS, View, query,
};
use linter_source::{Db, File};
use ruff_python_ast::{AnyNodeRef, Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::ordering::sees_order;

/// Something that a definition tells the running program about itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Metadata {
    Annotations,
    Docstring,
    Name,
    ParameterNames,
    SlotOrder,
    ExportOrder,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Reading {
    pub(super) file: File,
    pub(super) range: TextRange,
    pub(super) subject: Subject,
    /// `inspect.getdoc` strips a docstring's indentation and outer blank lines.
    pub(super) is_cleaned: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Module(File),
    Definition(DefinitionId),
    /// The `self` or `cls` of this class's methods.
    Receiver(DefinitionId),
    /// Whatever this function is given.
    Argument(DefinitionId),
}

impl Metadata {
    fn attribute(self) -> &'static str {
        match self {
            Self::Annotations => "__annotations__",
            Self::Docstring => "__doc__",
            Self::Name => "__name__",
            Self::ParameterNames => "co_varnames",
            Self::SlotOrder => "__slots__",
            Self::ExportOrder => "__all__",
        }
    }

    /// The functions that give it for their first argument.
    fn getters(self) -> Vec<&'static str> {
        match self {
            Self::Annotations => Behavior::TypeHints.words().map(|(_, word)| word).collect(),
            Self::Docstring => vec!["getdoc"],
            Self::ParameterNames => Behavior::InspectsSignature
                .words()
                .map(|(_, word)| word)
                .collect(),
            Self::Name | Self::SlotOrder | Self::ExportOrder => Vec::new(),
        }
    }
}

query!(
    pub(super) fn readings(db: &dyn Db, cluster: Cluster, metadata: Metadata) -> Vec<Reading> {
        // A bare `__name__` is the module's, which no fix changes.
        let wanted = if metadata == Metadata::Name {
            READS.without(READS.only(Form::Name))
        } else {
            READS
        };
        let mut found = Vec::new();
        for word in metadata.getters().into_iter().chain([metadata.attribute()]) {
            for file in cluster
                .files_using(db, word, wanted)
                .filter(|file| !file.is_stub())
            {
                let code = file.code();
                for occurrence in file.occurrences(word, wanted) {
                    let nodes = code.covering(file, occurrence.range);
                    found.extend(
                        read_at(file, &nodes, metadata, word != metadata.attribute())
                            .unwrap_or_default(),
                    );
                }
            }
        }
        found
    }
);

/// `nodes` cover the attribute's word, or the getter's.
fn read_at(
    file: IndexedFile<'_>,
    nodes: &[AnyNodeRef<'_>],
    metadata: Metadata,
    is_getter: bool,
) -> Option<Vec<Reading>> {
    let first = nodes.iter().position(|node| node.is_expression())?;
    let call = || {
        nodes
            .iter()
            .enumerate()
            .find_map(|(at, node)| Some((at, node.expr_call()?)))
    };
    let (at, owner) = match nodes[first] {
        word if is_getter => {
            let (at, call) = call().filter(|(_, call)| call.func.range() == word.range())?;
            (at, Some(call.arguments.args.first()?))
        }
        AnyNodeRef::ExprAttribute(field) => (first, Some(&*field.value)),
        AnyNodeRef::ExprName(_) => (first, None),
        _ => {
            let (at, call) = call().filter(|(_, call)| last_name(&call.func) == Some("getattr"))?;
            (at, Some(call.arguments.args.first()?))
        }
    };
    let (nodes, range) = (&nodes[at..], nodes[at].range());
    // `wrapper.__doc__ = function.__doc__` passes it on, and so does a function that adds a note to it.
    let stores = |statement: &Stmt| {
        let mut targets = statement.as_assign_stmt()?.targets.iter();
        targets
            .find(|target| last_name(target) == Some(metadata.attribute()))
            .map(drop)
    };
    let is_copied = nodes.iter().any(|node| match node {
        AnyNodeRef::StmtAssign(assign) => assign
            .targets
            .iter()
            .any(|target| last_name(target) == Some(metadata.attribute())),
        AnyNodeRef::Keyword(keyword) => {
            metadata == Metadata::Docstring && keyword.arg.as_deref() == Some("doc")
        }
        AnyNodeRef::StmtFunctionDef(function) => {
            metadata == Metadata::Docstring && find_statement(&function.body, stores).is_some()
        }
        _ => false,
    });
    if is_copied
        || (matches!(metadata, Metadata::SlotOrder | Metadata::ExportOrder) && !sees_order(nodes))
    {
        return None;
    }
    let subjects = match owner {
        Some(owner) => subjects(file, owner, nodes),
        None => {
            let class = file
                .scope_at(range.start())?
                .owner()
                .filter(|owner| owner.is_class());
            vec![class.map_or(Subject::Module(file.id()), |class| {
                Subject::Definition(class.id())
            })]
        }
    };
    let readings = subjects.into_iter().map(|subject| Reading {
        file: file.id(),
        range,
        subject,
        is_cleaned: is_getter,
    });
    Some(readings.collect())
}

/// What `owner` may be. `around` are the nodes that it stands in.
fn subjects(file: IndexedFile<'_>, owner: &Expr, around: &[AnyNodeRef<'_>]) -> Vec<Subject> {
    match owner {
        Expr::Attribute(field)
            if matches!(field.attr.as_str(), "__class__" | "__code__" | "__func__") =>
        {
            return subjects(file, &field.value, around);
        }
        Expr::Call(call) if callee_name(owner) == Some("type") => {
            return call
                .arguments
                .args
                .first()
                .map(|object| subjects(file, object, around))
                .unwrap_or_default();
        }
        // `self.run.__doc__`
        Expr::Attribute(field) => {
            if let [Subject::Receiver(class)] = subjects(file, &field.value, around)[..] {
                let member = class
                    .get(file.db())
                    .and_then(|class| class.member(&field.attr));
                return Vec::from_iter(member.map(|member| Subject::Definition(member.id())));
            }
        }
        _ => {}
    }
    let mut found = Vec::new();
    for origin in file.origins(owner, View::RunTime) {
        found.extend(
            origin
                .module()
                .and_then(|module| module.id())
                .map(Subject::Module),
        );
        let Some(definition) = origin.definition() else {
            continue;
        };
        match definition.kind {
            Kind::Parameter => found.extend(given_to(definition)),
            Kind::Other => found.extend(looped_over(file, definition, around)),
            _ => found.push(Subject::Definition(definition.id())),
        }
    }
    found
}

fn given_to(parameter: Definition<'_>) -> Option<Subject> {
    let function = parameter.parent()?;
    let is_first = || {
        function
            .body()
            .is_some_and(|body| body.definitions().first() == Some(&parameter))
    };
    if let Some(class) = function
        .class()
        .filter(|_| matches!(parameter.name(), "self" | "cls") && is_first())
    {
        return Some(Subject::Receiver(class.id()));
    }
    // The decorator that a factory returns goes by the factory's name.
    let around = std::iter::successors(Some(function), |inner| {
        inner.parent().filter(|it| it.is_function())
    });
    Some(Subject::Argument(around.last()?.id()))
}

/// What is listed in the sequence whose loop binds `variable`: `for command in (sync, status)`.
fn looped_over(
    file: IndexedFile<'_>,
    variable: Definition<'_>,
    around: &[AnyNodeRef<'_>],
) -> Vec<Subject> {
    let loops = around.iter().flat_map(|node| {
        let clauses = match node {
            AnyNodeRef::StmtFor(each) => return vec![(&*each.target, &*each.iter)],
            AnyNodeRef::ExprListComp(it) => &it.generators[..],
            AnyNodeRef::ExprSetComp(it) => &it.generators,
            AnyNodeRef::ExprDictComp(it) => &it.generators,
            AnyNodeRef::ExprGenerator(it) => &it.generators,
            _ => &[],
        };
        clauses
            .iter()
            .map(|clause| (&clause.target, &clause.iter))
            .collect()
    });
    let mut found = Vec::new();
    for (_, sequence) in loops.filter(|(target, _)| {
        variable.file == file && target.range().contains_range(variable.range())
    }) {
        for item in named_in(file, sequence) {
            let listed = item.read_value(|value| Some(named_in(item.file, value)));
            found.extend(
                listed
                    .unwrap_or_else(|| vec![item])
                    .iter()
                    .map(|it| Subject::Definition(it.id())),
            );
        }
    }
    found
}

/// The definitions that `expr` names, but for those that it calls.
fn named_in<'db>(file: IndexedFile<'db>, expr: &Expr) -> Vec<Definition<'db>> {
    let (mut found, mut callees) = (Vec::new(), Vec::new());
    each_part(expr, |part| match part {
        Expr::Call(call) => callees.push(call.func.range()),
        _ if callees.contains(&part.range()) => {}
        _ => found.extend(file.definitions(part, View::RunTime)),
    });
    found
}
