//! Whose annotation a place is in.

use linter_index::libraries::{Behavior, Trait};
use linter_index::syntax::{annotated, defined_name, last_name};
use linter_index::{Definition, IndexedFile};
use ruff_python_ast::helpers::map_subscript;
use ruff_python_ast::{AnyNodeRef, Expr};
use ruff_text_size::{Ranged, TextRange};

use super::flow::Reader;
use super::readings::Way;
use super::run_time::is_for_checkers;

pub(super) struct Site<'db> {
    pub(super) owner: Definition<'db>,
    pub(super) position: Position,
    /// Whether Python keeps the annotation as a string.
    pub(super) is_text: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Field,
    /// What a `ClassVar` holds, or an attribute whose name starts with an underscore.
    PrivateAttribute,
    Parameter,
    Return,
    /// A variable of a function.
    Local,
    /// The value of an assignment.
    Alias,
}

impl<'db> Site<'db> {
    pub(super) fn at(file: IndexedFile<'db>, range: TextRange) -> Option<Self> {
        let code = file.code();
        let nodes = code.covering(file, range);
        let owner = nodes.iter().find(|node| defined_name(**node).is_some());
        if is_for_checkers(file, &nodes, range) {
            return None;
        }
        let position = match annotated(&nodes, range) {
            None => {
                return Some(Self::new(
                    file.definition_at(alias_around(&nodes)?)?,
                    Position::Alias,
                ));
            }
            Some(AnyNodeRef::Parameter(_)) => Position::Parameter,
            Some(AnyNodeRef::StmtAnnAssign(field)) if owner?.is_stmt_class_def() => {
                let head = map_subscript(&field.annotation);
                let is_shared = last_name(head) == Some("ClassVar") && head.end() <= range.start();
                let is_hidden = last_name(&field.target).is_some_and(|name| name.starts_with('_'));
                if is_shared || is_hidden {
                    Position::PrivateAttribute
                } else {
                    Position::Field
                }
            }
            Some(AnyNodeRef::StmtAnnAssign(_)) => Position::Local,
            Some(_) => Position::Return,
        };
        let is_quoted = nodes.iter().any(AnyNodeRef::is_expr_string_literal);
        Some(Self {
            is_text: is_quoted || file.stringifies_annotations(),
            ..Self::new(file.definition_at(defined_name(*owner?)?)?, position)
        })
    }

    pub(super) fn new(owner: Definition<'db>, position: Position) -> Self {
        Self {
            owner,
            position,
            is_text: false,
        }
    }

    pub(super) fn is_read_by(&self, reader: Reader, way: Way) -> bool {
        match (self.position, reader.behavior) {
            (Position::Local, _) => reader.behavior == Behavior::Checker,
            (Position::Return, Behavior::Parameters) | (Position::Parameter, Behavior::Return) => {
                false
            }
            (Position::PrivateAttribute, Behavior::Model) => {
                !reader.has(Trait::SkipsPrivateAttributes) || matches!(way, Way::Holder(_))
            }
            _ => true,
        }
    }
}

/// The name of the alias in whose value `nodes` start.
fn alias_around<'a>(nodes: &[AnyNodeRef<'a>]) -> Option<&'a Expr> {
    let (target, value) = match nodes.iter().find(|node| node.is_statement())? {
        AnyNodeRef::StmtAssign(assign) => (assign.targets.first()?, &*assign.value),
        AnyNodeRef::StmtAnnAssign(assign) => (&*assign.target, assign.value.as_deref()?),
        AnyNodeRef::StmtTypeAlias(alias) => (&*alias.name, &*alias.value),
        _ => return None,
    };
    let is_type = match value {
        Expr::Call(_) => is_in_type_call(&[value.into()]),
        _ => value.is_subscript_expr() || value.is_bin_op_expr() || value.is_string_literal_expr(),
    };
    (is_type && target.is_name_expr()).then_some(target)
}

/// Whether the innermost call among `nodes` makes a type from quoted ones.
pub(super) fn is_in_type_call(nodes: &[AnyNodeRef<'_>]) -> bool {
    let callee = nodes
        .iter()
        .find_map(|node| node.expr_call())
        .and_then(|call| last_name(&call.func));
    matches!(
        callee,
        Some("TypeVar" | "TypedDict" | "NamedTuple" | "NewType" | "TypeAliasType" | "ForwardRef")
    )
}
