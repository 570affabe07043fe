//! Iterators that an object makes once, and that its methods take for a collection.

use linter_plugin::facts::syntax::find_expression;
use linter_plugin::prelude::*;

use super::consumption::Consumption;
use crate::callees::is_one_of;
use crate::usage::is_same;

const LAZY: &[&str] = &["builtins.filter", "builtins.map", "builtins.zip"];

/// The assignment in `__init__` of `source`, if the current loop drains it in a method:
///
/// ```python
/// self.steps = (make() for make in makers)
/// ```
pub(super) fn drained_attribute<'db>(
    context: &Context<'db>,
    source: &Expr,
) -> Option<Binding<'db>> {
    let module = context.module();
    source.as_attribute_expr()?.value.as_name_expr()?;
    let method = context.enclosing_function(source)?;
    let [binding] = module.definitions_by_name(source)?[..] else {
        return None;
    };
    let is_lazy = |made: &Expr| {
        made.is_generator_expr()
            || made
                .as_call_expr()
                .is_some_and(|call| is_one_of(module, &call.func, LAZY))
    };
    if binding.module().file() != module.file()
        || !is_lazy(&*binding.value()?)
        || binding.scope().owner()?.name() != "__init__"
    {
        return None;
    }
    // An object that is a stream itself hands its items out once.
    let class = context.ancestors().find_map(AnyNodeRef::stmt_class_def)?;
    let steps = find_expression(&class.body, |expr| {
        let call = expr.as_call_expr()?;
        (is_same(call.arguments.args.first()?, source)
            && is_one_of(module, &call.func, &["builtins.next", "builtins.anext"]))
        .then_some(())
    });
    let is_stream = steps.is_some()
        || method.name.starts_with("__") && &method.name != "__call__"
        || module.function(method)?.is_generator();
    let paths = module.paths();
    let nodes = paths.ancestors(source.range());
    let resumes = matches!(nodes.get(1), Some(AnyNodeRef::StmtFor(each)) if matches!(each.body.last(), Some(Stmt::Return(_))));
    (!is_stream && !resumes && Consumption::within(module, &nodes) == Some(Consumption::Whole))
        .then_some(binding)
}
