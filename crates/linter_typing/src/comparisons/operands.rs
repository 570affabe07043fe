//! The operands of comparisons and lookups, with the types to judge them by.

use linter_plugin::prelude::*;

use crate::expectations::{is_asserted, is_excused};

/// The standard modules whose containers find nothing but their items.
const PLAIN_CONTAINERS: &[&str] = &[
    "builtins",
    "typing",
    "collections",
    "_collections_abc",
    "types",
    "os",
];

/// What mypy calls a comparison of types with no common value.
pub(super) const MYPY_CODE: &str = "comparison-overlap";

pub(super) struct Operand<'ast, 'db> {
    pub(super) expr: &'ast Expr,
    pub(super) of: Type<'db>,
}

/// An `==` or `!=` whose operands have no value in common.
pub(super) struct Equality<'ast, 'db> {
    pub(super) left: Operand<'ast, 'db>,
    pub(super) right: Operand<'ast, 'db>,
    pub(super) range: TextRange,
    /// What it always gives.
    pub(super) result: bool,
}

/// Each link of a chain of comparisons.
pub(super) fn comparisons(
    node: AnyNodeRef<'_>,
) -> impl Iterator<Item = (&Expr, ast::CmpOp, &Expr)> {
    node.expr_compare().into_iter().flat_map(|chain| {
        let lefts = std::iter::once(&*chain.left).chain(&chain.comparators);
        itertools::izip!(lefts, chain.ops.iter().copied(), &chain.comparators)
    })
}

pub(super) fn disjoint_equalities<'ast, 'db>(
    context: &Context<'db>,
    node: AnyNodeRef<'ast>,
) -> Vec<Equality<'ast, 'db>> {
    let operand = |expr| {
        let of = context.module().value_type(expr);
        (!of.is_unknown()).then_some(Operand { expr, of })
    };
    let is_chain = comparisons(node).nth(1).is_some();
    // `a == b == []` asks for two empty lists.
    let is_empty = |it: &Expr| written(it).is_some_and(<[Expr]>::is_empty);
    if is_chain && comparisons(node).any(|(left, _, right)| is_empty(left) || is_empty(right)) {
        return Vec::new();
    }
    let equalities = comparisons(node).filter_map(|(left, operator, right)| {
        // A test for `None` guards against callers that ignore the annotation.
        if !matches!(operator, ast::CmpOp::Eq | ast::CmpOp::NotEq)
            || left.is_none_literal_expr()
            || right.is_none_literal_expr()
            || is_asserted(context)
        {
            return None;
        }
        let equality = Equality {
            range: if is_chain {
                left.range().cover(right.range())
            } else {
                node.range()
            },
            left: operand(left)?,
            right: operand(right)?,
            result: operator == ast::CmpOp::NotEq,
        };
        // `1 == 0` is a switch that someone flips by hand.
        let is_switch = left.is_literal_expr()
            && right.is_literal_expr()
            && equality.left.of.class() == equality.right.of.class();
        let is_disjoint = !is_switch && !equality.left.of.overlaps(&equality.right.of);
        (is_disjoint && !is_excused(context, node, MYPY_CODE)).then_some(equality)
    });
    equalities.collect()
}

/// The items of a list, set or tuple that is written out.
pub(super) fn written(container: &Expr) -> Option<&[Expr]> {
    match container {
        Expr::List(ast::ExprList { elts, .. })
        | Expr::Set(ast::ExprSet { elts, .. })
        | Expr::Tuple(ast::ExprTuple { elts, .. }) => Some(elts),
        _ => None,
    }
}

/// The types of the [`written`] items.
pub(super) fn written_items<'db>(module: Module<'db>, container: &Expr) -> Option<Type<'db>> {
    let items = written(container)?.iter().map(|item| match item {
        Expr::Starred(_) => Type::unknown(module),
        _ => module.value_type(item),
    });
    Some(Type::union(module, items))
}

/// What `method` can find in `container`, if it searches in the standard library's way.
pub(super) fn searched_items<'db>(
    module: Module<'db>,
    container: &Expr,
    method: &str,
) -> Option<Type<'db>> {
    if let Some(items) = written_items(module, container) {
        return Some(items);
    }
    let containers = module.value_type(container).without_none().alternatives();
    let items = containers.iter().map(|it| {
        let is_standard = |name| it.member(name).is_none() || it.has_standard_member(name);
        if !is_standard(method) || !is_standard("__getitem__") || it.class()?.has_unknown_base() {
            return None;
        }
        let item = it
            .item_type()
            .or_else(|| it.argument_as("typing.Container", 0))?;
        // These also find a run of their items, and take anything with `__index__` for one.
        if it.is_instance_of("builtins.bytes") || it.is_instance_of("builtins.bytearray") {
            let index = module.class_named("typing.SupportsIndex")?.instance();
            return Some(Type::union(module, [item, it.widened(), index]));
        }
        // Other stubs may leave out a method that a class has of its own.
        let home = it.class()?.module();
        let is_described =
            !home.is_stub() || home.name().is_some_and(|it| PLAIN_CONTAINERS.contains(&it));
        is_described.then_some(item)
    });
    Some(Type::union(module, items.collect::<Option<Vec<_>>>()?))
}

/// Two types with no common value, as a message should name them: by their classes, unless it is
/// the literals that differ.
pub(super) fn plainly<'db>(
    module: Module<'db>,
    left: &Type<'db>,
    right: &Type<'db>,
) -> (Type<'db>, Type<'db>) {
    let plain = |it: &Type<'db>| Type::union(module, it.alternatives()).widened();
    let (plain_left, plain_right) = (plain(left), plain(right));
    if plain_left.overlaps(&plain_right) {
        return (left.clone(), right.clone());
    }
    (plain_left, plain_right)
}

/// Each `is` and `is not` of a chain, but for tests against `None` and `...`, with what it gives for
/// two different objects.
pub(super) fn identities(node: AnyNodeRef<'_>) -> impl Iterator<Item = (&Expr, &Expr, bool)> {
    let is_singleton = |expr: &Expr| expr.is_none_literal_expr() || expr.is_ellipsis_literal_expr();
    comparisons(node).filter_map(move |(left, operator, right)| {
        (matches!(operator, ast::CmpOp::Is | ast::CmpOp::IsNot)
            && !is_singleton(left)
            && !is_singleton(right))
        .then_some((left, right, operator == ast::CmpOp::IsNot))
    })
}
