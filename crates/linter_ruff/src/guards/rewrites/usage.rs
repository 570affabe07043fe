//! What the code around an expression does with its value.

use linter_index::syntax::last_name;
use ruff_python_ast::{AnyNodeRef, ConversionFlag, Expr, ExprCall, ExprName, UnaryOp};
use ruff_text_size::{Ranged, TextRange};

use super::syntax::{reads, scope};
use crate::guards::case::Case;

#[derive(Clone, Copy)]
pub(in crate::guards) enum Use<'a> {
    Discarded,
    /// Only its truth counts.
    Tested,
    /// It is turned into text, as by `str`.
    Formatted,
    Iterated,
    Passed(&'a ExprCall),
    Returned,
    Stored,
    Operand,
}

impl Use<'_> {
    /// Ends the sentence "the value is ...".
    pub(in crate::guards) fn describe(self) -> String {
        match self {
            Self::Discarded => "discarded".into(),
            Self::Tested => "tested".into(),
            Self::Formatted => "formatted".into(),
            Self::Iterated => "looped over".into(),
            Self::Passed(call) => last_name(&call.func)
                .map_or("passed on".into(), |name| format!("passed to `{name}`")),
            Self::Returned => "returned".into(),
            Self::Stored => "stored".into(),
            Self::Operand => "used in an expression".into(),
        }
    }
}

/// The uses of the value at `range`, each with its place. A function's variable is followed.
pub(in crate::guards) fn uses<'a>(case: &Case<'a>, range: TextRange) -> Vec<(TextRange, Use<'a>)> {
    let (direct, variable) = direct_use(case, range);
    let Some(variable) = variable else {
        return vec![(range, direct)];
    };
    let (owner, body) = scope(case, range);
    let module = case.facts.module();
    let is_reached = |read: &&ExprName| {
        (module.bindings(read).iter()).any(|binding| binding.place().range() == variable.range)
    };
    let names = reads(body, &variable.id)
        .into_iter()
        .filter_map(Expr::as_name_expr);
    let mut uses: Vec<_> = (names.filter(is_reached))
        .map(|read| (read.range, direct_use(case, read.range).0))
        .collect();
    if !owner.is_stmt_function_def() {
        uses.push((range, Use::Stored));
    }
    uses
}

/// With the variable, if it is assigned to one.
fn direct_use<'a>(case: &Case<'a>, range: TextRange) -> (Use<'a>, Option<&'a ExprName>) {
    let mut value = range;
    for node in case.covering(range) {
        let is = |part: &Expr| part.range() == value;
        let found = match node {
            _ if node.range() == range && node.is_expression() => continue,
            AnyNodeRef::Arguments(_) | AnyNodeRef::Keyword(_) => continue,
            AnyNodeRef::ExprIf(it) if is(&it.test) => Use::Tested,
            // These give one of their operands.
            AnyNodeRef::ExprBoolOp(_) | AnyNodeRef::ExprIf(_) => {
                value = node.range();
                continue;
            }
            AnyNodeRef::StmtExpr(_) => Use::Discarded,
            AnyNodeRef::StmtIf(_)
            | AnyNodeRef::ElifElseClause(_)
            | AnyNodeRef::StmtWhile(_)
            | AnyNodeRef::StmtAssert(_)
            | AnyNodeRef::MatchCase(_) => Use::Tested,
            AnyNodeRef::ExprUnaryOp(it) if it.op == UnaryOp::Not => Use::Tested,
            AnyNodeRef::Comprehension(it) if !is(&it.iter) => Use::Tested,
            AnyNodeRef::Comprehension(_)
            | AnyNodeRef::StmtFor(_)
            | AnyNodeRef::ExprStarred(_)
            | AnyNodeRef::ExprYieldFrom(_) => Use::Iterated,
            AnyNodeRef::InterpolatedElement(it)
                if it.format_spec.is_none()
                    && it.debug_text.is_none()
                    && matches!(it.conversion, ConversionFlag::None | ConversionFlag::Str) =>
            {
                Use::Formatted
            }
            AnyNodeRef::ExprBinOp(it) if it.op.is_mod() && it.left.is_string_literal_expr() => {
                Use::Formatted
            }
            AnyNodeRef::ExprCall(call) if !is(&call.func) => Use::Passed(call),
            AnyNodeRef::StmtReturn(_) | AnyNodeRef::ExprYield(_) | AnyNodeRef::ExprLambda(_) => {
                Use::Returned
            }
            AnyNodeRef::StmtAssign(it) => match &it.targets[..] {
                [Expr::Tuple(_) | Expr::List(_)] => Use::Iterated,
                [target] => return (Use::Stored, target.as_name_expr()),
                _ => Use::Stored,
            },
            AnyNodeRef::StmtAnnAssign(it) => return (Use::Stored, it.target.as_name_expr()),
            AnyNodeRef::ExprList(_)
            | AnyNodeRef::ExprTuple(_)
            | AnyNodeRef::ExprSet(_)
            | AnyNodeRef::ExprDict(_)
            | AnyNodeRef::ExprListComp(_)
            | AnyNodeRef::ExprSetComp(_)
            | AnyNodeRef::ExprDictComp(_)
            | AnyNodeRef::ParameterWithDefault(_) => Use::Stored,
            _ => Use::Operand,
        };
        return (found, None);
    }
    (Use::Operand, None)
}
