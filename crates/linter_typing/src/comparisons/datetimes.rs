//! What the making of a date or datetime shows, and its type does not.

use linter_plugin::facts::syntax::last_name;
use linter_plugin::prelude::*;

use crate::formatting::literal_text;
use crate::sources::Source;

pub(super) const DATETIME: &str = "datetime.datetime";

/// The position of `tzinfo` among the arguments of `datetime(...)`.
const ZONE_POSITION: usize = 7;

/// Whether a `datetime` has a time zone, if that is known.
pub(super) fn is_aware(source: Source<'_, '_>) -> Option<bool> {
    let module = source.module;
    match source.expr {
        Expr::BinOp(sum) => is_aware(source.at(shifted(module, sum)?)),
        Expr::Attribute(limit) if matches!(limit.attr.as_str(), "min" | "max") => {
            module.refers_to(&limit.value, DATETIME).then_some(false)
        }
        Expr::Call(call) if module.refers_to(&call.func, DATETIME) => {
            has_zone(module, call, "tzinfo", ZONE_POSITION)
        }
        Expr::Call(call) if let Some(method) = method_of_datetime(module, call) => {
            match method.attr.as_str() {
                "utcnow" | "today" | "utcfromtimestamp" | "fromordinal" => Some(false),
                "astimezone" => Some(true),
                "now" => has_zone(module, call, "tz", 0),
                "fromtimestamp" => has_zone(module, call, "tz", 1),
                "strptime" => {
                    let format = literal_text(module, call.arguments.args.get(1)?)?;
                    Some(format.contains("%z") || format.contains("%:z"))
                }
                "combine" => has_zone(module, call, "tzinfo", 2).filter(|has_zone| *has_zone),
                "replace" if call.arguments.find_keyword("tzinfo").is_some() => {
                    has_zone(module, call, "tzinfo", ZONE_POSITION)
                }
                "replace" if !has_unpacking(call) => is_aware(source.at(&method.value)),
                _ => None,
            }
        }
        _ => source.follow(is_aware),
    }
}

/// Whether the value is a `date` and no `datetime`, which its type alone leaves open.
pub(super) fn is_plain_date(source: Source<'_, '_>) -> bool {
    let module = source.module;
    match source.expr {
        Expr::BinOp(sum) => shifted(module, sum).is_some_and(|date| is_plain_date(source.at(date))),
        Expr::Call(call) => {
            let owner = call.func.as_attribute_expr().map(|method| &*method.value);
            module.refers_to(&call.func, "datetime.date")
                || owner.is_some_and(|owner| module.refers_to(owner, "datetime.date"))
                || (last_name(&call.func) == Some("date")
                    && method_of_datetime(module, call).is_some())
                || source.comes_from(is_plain_date)
        }
        _ => source.comes_from(is_plain_date),
    }
}

/// The `moment` of `moment + delta`, `delta + moment` or `moment - delta`.
fn shifted<'ast>(module: Module<'_>, sum: &'ast ast::ExprBinOp) -> Option<&'ast Expr> {
    let is_delta = |operand: &Expr| module.type_of(operand).is_instance_of("datetime.timedelta");
    match sum.op {
        ast::Operator::Add if is_delta(&sum.left) => Some(&sum.right),
        ast::Operator::Add | ast::Operator::Sub if is_delta(&sum.right) => Some(&sum.left),
        _ => None,
    }
}

/// The method that `call` takes from `datetime` itself or an instance. Subclasses have other defaults.
fn method_of_datetime<'ast>(
    module: Module<'_>,
    call: &'ast ast::ExprCall,
) -> Option<&'ast ast::ExprAttribute> {
    let method = call.func.as_attribute_expr()?;
    let owner = module.type_of(&*method.value);
    (owner.as_class_object().or(owner.class())?.is(DATETIME)).then_some(method)
}

fn has_zone(
    module: Module<'_>,
    call: &ast::ExprCall,
    keyword: &str,
    position: usize,
) -> Option<bool> {
    match call.arguments.find_argument_value(keyword, position) {
        None => (!has_unpacking(call)).then_some(false),
        Some(Expr::NoneLiteral(_)) => Some(false),
        Some(zone) => module
            .type_of(zone)
            .is_instance_of("datetime.tzinfo")
            .then_some(true),
    }
}

fn has_unpacking(call: &ast::ExprCall) -> bool {
    call.arguments
        .iter_source_order()
        .any(|argument| argument.is_variadic())
}
