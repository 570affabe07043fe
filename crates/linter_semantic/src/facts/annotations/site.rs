//! Whose annotation a place is in.

use ruff_python_ast::helpers::map_subscript;
use ruff_python_ast::{AnyNodeRef, Expr};
use ruff_text_size::{Ranged, TextRange};

use super::readings::Way;
use crate::facts::Facts;
use crate::facts::definition::{Definition, defined_name};
use crate::facts::flow::{Reader, Role};
use crate::facts::position::annotated;
use crate::facts::syntax::{covering, last_name};

pub(super) struct Site {
    pub(super) owner: Definition,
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

impl Site {
    pub(super) fn at(facts: Facts<'_>, range: TextRange) -> Option<Self> {
        let module = facts.module();
        let parsed = module.parsed();
        let nodes = covering(parsed.syntax(), range);
        let owner = nodes.iter().find(|it| defined_name(**it).is_some());
        if module.is_stub() || facts.is_for_checkers(&nodes, range) {
            return None;
        }
        let position = match annotated(&nodes, range) {
            None => {
                return Some(Self::new(
                    Definition::new(module, alias_around(&nodes)?),
                    Position::Alias,
                ));
            }
            Some(AnyNodeRef::Parameter(_)) => Position::Parameter,
            Some(AnyNodeRef::StmtAnnAssign(field)) if owner?.is_stmt_class_def() => {
                let head = map_subscript(&field.annotation);
                let is_shared = last_name(head) == Some("ClassVar") && head.end() <= range.start();
                let is_hidden = last_name(&field.target).is_some_and(|it| it.starts_with('_'));
                if is_shared || is_hidden {
                    Position::PrivateAttribute
                } else {
                    Position::Field
                }
            }
            Some(AnyNodeRef::StmtAnnAssign(_)) => Position::Local,
            Some(_) => Position::Return,
        };
        let is_quoted = nodes.iter().any(|it| it.is_expr_string_literal());
        Some(Self {
            is_text: is_quoted || facts.stringifies_annotations(),
            ..Self::new(Definition::new(module, defined_name(*owner?)?), position)
        })
    }

    pub(super) fn new(owner: Definition, position: Position) -> Self {
        Self {
            owner,
            position,
            is_text: false,
        }
    }

    pub(super) fn is_read_by(&self, reader: Reader, way: Way) -> bool {
        match (self.position, reader.role) {
            (Position::Local, _) => reader.role == Role::Checker,
            (Position::Return, Role::Parameters) | (Position::Parameter, Role::Return) => false,
            // Pydantic's own models pass over what they cannot resolve there.
            (Position::PrivateAttribute, Role::Model) => {
                reader.package != "pydantic" || matches!(way, Way::Holder(_))
            }
            _ => true,
        }
    }
}

/// The name of the alias in whose value `nodes` start.
fn alias_around<'a>(nodes: &[AnyNodeRef<'a>]) -> Option<&'a Expr> {
    let (target, value) = match nodes.iter().find(|it| it.is_statement())? {
        AnyNodeRef::StmtAssign(it) => (it.targets.first()?, &*it.value),
        AnyNodeRef::StmtAnnAssign(it) => (&*it.target, it.value.as_deref()?),
        AnyNodeRef::StmtTypeAlias(it) => (&*it.name, &*it.value),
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
        .find_map(|it| it.expr_call())
        .and_then(|it| last_name(&it.func));
    matches!(
        callee,
        Some("TypeVar" | "TypedDict" | "NamedTuple" | "NewType" | "TypeAliasType" | "ForwardRef")
    )
}
