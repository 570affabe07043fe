//! Which parameter takes each argument of a call.

use linter_plugin::prelude::*;
use linter_plugin::types::{Parameter, ParameterKind};

/// Why Python refuses a call before it runs the function.
pub(super) enum Mismatch<'ast> {
    NoReceiver,
    Missing(Vec<String>),
    Surplus { first: &'ast Expr, taken: usize },
    Unknown(&'ast ast::Keyword),
    PositionalOnly(&'ast ast::Keyword),
    Repeated(&'ast ast::Keyword),
}

/// Each argument whose parameter is known, with the position of that among `parameters`.
pub(super) fn bind<'ast>(
    arguments: &'ast ast::Arguments,
    parameters: &[Parameter<'_>],
) -> Result<Vec<(&'ast Expr, usize)>, Mismatch<'ast>> {
    use ParameterKind::{KeywordOnly, KeywordVariadic, Ordinary, PositionalOnly, Variadic};

    let of_kind = |kind| parameters.iter().position(|it| it.kind == kind);
    let taken = (parameters.iter())
        .take_while(|it| matches!(it.kind, PositionalOnly | Ordinary))
        .count();
    let mut bound = Vec::new();
    let certain = arguments.args.iter().take_while(|it| !it.is_starred_expr());
    for (position, first) in certain.enumerate() {
        let parameter = (position < taken).then_some(position).or(of_kind(Variadic));
        bound.push((first, parameter.ok_or(Mismatch::Surplus { first, taken })?));
    }
    let has_star = bound.len() < arguments.args.len();
    let by_position = bound.len().min(taken);

    let mut has_double_star = false;
    for keyword in &arguments.keywords {
        let Some(name) = &keyword.arg else {
            has_double_star = true;
            continue;
        };
        let named = |kinds: &[ParameterKind]| {
            (parameters.iter()).position(|it| it.name == name.as_str() && kinds.contains(&it.kind))
        };
        match named(&[Ordinary, KeywordOnly]).or(of_kind(KeywordVariadic)) {
            Some(position) if position < by_position => return Err(Mismatch::Repeated(keyword)),
            Some(position) => bound.push((&keyword.value, position)),
            None if named(&[PositionalOnly]).is_some() => {
                return Err(Mismatch::PositionalOnly(keyword));
            }
            None => return Err(Mismatch::Unknown(keyword)),
        }
    }

    let is_missing = |(position, parameter): &(usize, &Parameter<'_>)| {
        let may_be_unpacked = match parameter.kind {
            PositionalOnly => has_star,
            Ordinary => has_star || has_double_star,
            KeywordOnly => has_double_star,
            Variadic | KeywordVariadic => true,
        };
        !parameter.has_default && !may_be_unpacked && !bound.iter().any(|(_, it)| it == position)
    };
    let missing = parameters.iter().enumerate().filter(is_missing);
    let missing: Vec<_> = missing.map(|(_, it)| it.name.clone()).collect();
    if missing.is_empty() {
        Ok(bound)
    } else {
        Err(Mismatch::Missing(missing))
    }
}
