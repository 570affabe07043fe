//! Takes apart the expressions that match when their form is equal and their operands match.

use linter_plugin::ast::{self, Expr, ExprRef, InterpolatedStringElement, NodeKind};

/// An expression without its operands.
#[derive(Debug, PartialEq)]
pub(crate) enum Shape {
    Plain(NodeKind),
    Str(String),
    Bytes(Vec<u8>),
    Number(ast::Number),
    Bool(bool),
    Unary(ast::UnaryOp),
    Binary(ast::Operator),
    Boolean(ast::BoolOp),
    Comparison(Vec<ast::CmpOp>),
    /// Which of its optional operands a slice or a dict has.
    Sparse(NodeKind, Vec<bool>),
    /// For each `for`, whether it is `async`, and how many `if`s it has.
    Comprehension(NodeKind, Vec<(bool, usize)>),
    FString(Vec<Piece>),
}

#[derive(Debug, PartialEq)]
pub(crate) enum Piece {
    /// With `_` for `$`, as a pattern is parsed.
    Text(String),
    Field(ast::ConversionFlag),
}

/// The shape of `expr`, and its operands.
pub(crate) fn split(expr: ExprRef<'_>) -> Option<(Shape, Vec<&Expr>)> {
    let kind = ast::AnyNodeRef::from(expr).kind();
    let plain = Shape::Plain(kind);
    Some(match expr {
        ExprRef::NoneLiteral(_) | ExprRef::EllipsisLiteral(_) => (plain, vec![]),
        ExprRef::StringLiteral(it) => (Shape::Str(it.value.to_str().to_owned()), vec![]),
        ExprRef::BytesLiteral(it) => (Shape::Bytes(it.value.bytes().collect()), vec![]),
        ExprRef::NumberLiteral(it) => (Shape::Number(it.value.clone()), vec![]),
        ExprRef::BooleanLiteral(it) => (Shape::Bool(it.value), vec![]),
        ExprRef::UnaryOp(it) => (Shape::Unary(it.op), vec![&*it.operand]),
        ExprRef::BinOp(it) => (Shape::Binary(it.op), vec![&*it.left, &*it.right]),
        ExprRef::BoolOp(it) => (Shape::Boolean(it.op), it.values.iter().collect()),
        ExprRef::Compare(it) => {
            let operands = std::iter::once(&*it.left).chain(it.comparators.iter());
            (Shape::Comparison(it.ops.to_vec()), operands.collect())
        }
        ExprRef::If(it) => (plain, vec![&*it.body, &*it.test, &*it.orelse]),
        ExprRef::Named(it) => (plain, vec![&*it.target, &*it.value]),
        ExprRef::Subscript(it) => (plain, vec![&*it.value, &*it.slice]),
        ExprRef::Await(it) => (plain, vec![&*it.value]),
        ExprRef::Starred(it) => (plain, vec![&*it.value]),
        ExprRef::YieldFrom(it) => (plain, vec![&*it.value]),
        ExprRef::Yield(it) => (plain, it.value.as_deref().into_iter().collect()),
        ExprRef::Slice(it) => {
            let bounds = [&it.lower, &it.upper, &it.step];
            sparse(kind, bounds.map(Option::as_deref).to_vec())
        }
        ExprRef::Dict(it) => {
            let items = it.items.iter();
            let operands = items.flat_map(|item| [item.key.as_ref(), Some(&item.value)]);
            sparse(kind, operands.collect())
        }
        ExprRef::ListComp(it) => comprehension(kind, vec![&*it.elt], &it.generators),
        ExprRef::SetComp(it) => comprehension(kind, vec![&*it.elt], &it.generators),
        ExprRef::Generator(it) => comprehension(kind, vec![&*it.elt], &it.generators),
        ExprRef::DictComp(it) => {
            let results = it.key.as_deref().into_iter().chain([&*it.value]);
            comprehension(kind, results.collect(), &it.generators)
        }
        ExprRef::FString(it) => f_string(it.as_single_part_fstring()?)?,
        _ => return None,
    })
}

fn sparse(kind: NodeKind, operands: Vec<Option<&Expr>>) -> (Shape, Vec<&Expr>) {
    let shape = Shape::Sparse(kind, operands.iter().map(Option::is_some).collect());
    (shape, operands.into_iter().flatten().collect())
}

fn comprehension<'a>(
    kind: NodeKind,
    mut operands: Vec<&'a Expr>,
    loops: &'a [ast::Comprehension],
) -> (Shape, Vec<&'a Expr>) {
    for clause in loops {
        operands.extend([&clause.target, &clause.iter]);
        operands.extend(&clause.ifs);
    }
    let loops = loops.iter().map(|it| (it.is_async, it.ifs.len()));
    (Shape::Comprehension(kind, loops.collect()), operands)
}

fn f_string(string: &ast::FString) -> Option<(Shape, Vec<&Expr>)> {
    let (mut pieces, mut operands) = (Vec::new(), Vec::new());
    for element in &string.elements {
        pieces.push(match element {
            InterpolatedStringElement::Literal(text) => Piece::Text(text.value.replace('$', "_")),
            InterpolatedStringElement::Interpolation(field) => {
                if field.format_spec.is_some() || field.debug_text.is_some() {
                    return None;
                }
                operands.push(&*field.expression);
                Piece::Field(field.conversion)
            }
        });
    }
    Some((Shape::FString(pieces), operands))
}

/// The items of a list, tuple or set.
pub(crate) fn items(expr: ExprRef<'_>) -> Option<&[Expr]> {
    match expr {
        ExprRef::List(list) => Some(&list.elts),
        ExprRef::Tuple(tuple) => Some(&tuple.elts),
        ExprRef::Set(set) => Some(&set.elts),
        _ => None,
    }
}

/// The parameters of a lambda that has only ordinary ones, with no default.
pub(crate) fn plain_parameters(lambda: &ast::ExprLambda) -> Option<Vec<&ast::Identifier>> {
    let Some(parameters) = &lambda.parameters else {
        return Some(Vec::new());
    };
    let plain = parameters.args.iter().filter(|it| it.default.is_none());
    let names: Vec<_> = plain.map(|it| &it.parameter.name).collect();
    (names.len() == parameters.len()).then_some(names)
}
