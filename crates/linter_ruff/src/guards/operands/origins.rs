//! Where in the file a value comes from, for values whose type says too little.
//!
//! ```python
//! def show(path): ...               # `path` may be "" or "a/"
//! for name, size in [("", 0), ("a/", 1)]:
//!     show(name)
//! ```

use linter_index::syntax::{callee_name, each_expression, last_name, returned_values};
use ruff_python_ast::{AnyNodeRef, Expr, ExprCall, ExprName};
use ruff_text_size::{Ranged, TextRange};

use crate::guards::case::Case;

/// How many variables and calls a value is followed through. They only add evidence, so to stop is
/// to know as little as without them.
const MAX_FOLLOWED: usize = 24;

/// Functions that give the items of their argument again.
const COPIERS: &[&str] = &["iter", "list", "reversed", "set", "sorted", "tuple"];

/// The expressions that may give `value`, itself first.
pub(super) fn values<'a>(case: &Case<'a>, value: &'a Expr) -> Vec<&'a Expr> {
    Search::run(case, value, &[]).exact
}

/// The expressions that may give an item of `iterable`.
pub(super) fn items<'a>(case: &Case<'a>, iterable: &'a Expr) -> Vec<&'a Expr> {
    Search::run(case, iterable, &[Step::Item]).exact
}

/// The first of [`values`] for which `is_wanted` holds.
pub(super) fn origin<'a>(
    case: &Case<'a>,
    value: &'a Expr,
    is_wanted: impl Fn(&'a Expr) -> bool,
) -> Option<&'a Expr> {
    values(case, value).into_iter().find(|it| is_wanted(it))
}

/// Like [`origin`], where `value` may also be a part of what the expression gives.
pub(super) fn holder<'a>(
    case: &Case<'a>,
    value: &'a Expr,
    is_wanted: impl Fn(&'a Expr) -> bool,
) -> Option<&'a Expr> {
    let Search { exact, holders, .. } = Search::run(case, value, &[]);
    let holders = holders.into_iter().map(|it| it.0);
    exact.into_iter().chain(holders).find(|it| is_wanted(it))
}

/// The call that fetches `value` as a whole row from a database.
pub(super) fn fetched_row<'a>(case: &Case<'a>, value: &'a Expr) -> Option<&'a Expr> {
    let Search { exact, holders, .. } = Search::run(case, value, &[]);
    let mut all = exact.into_iter().map(|it| (it, 0)).chain(holders);
    let (call, _) = all.find(|&(expr, depth)| {
        matches!(
            (callee_name(expr), depth),
            (Some("fetchone"), 0) | (Some("execute" | "fetchall" | "fetchmany"), 1)
        )
    })?;
    Some(call)
}

/// The call that decodes `value` from JSON, which has lists and no tuples.
pub(super) fn decoder<'a>(case: &Case<'a>, value: &'a Expr) -> Option<&'a Expr> {
    case.source().contains("json").then_some(())?;
    let module = case.facts.module();
    let found = holder(case, value, |expr| {
        matches!(callee_name(expr), Some("load" | "loads"))
            && (expr.as_call_expr())
                .is_some_and(|it| module.refers_to_any(&it.func, &["json.load", "json.loads"]))
    })?;
    module.type_of(value).is_unknown().then_some(found)
}

/// The items of a list, tuple or set that is written out.
pub(super) fn elements(expr: &Expr) -> Option<&[Expr]> {
    match expr {
        Expr::List(it) => Some(&it.elts),
        Expr::Tuple(it) => Some(&it.elts),
        Expr::Set(it) => Some(&it.elts),
        _ => None,
    }
}

/// A way from a collection to something in it.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// What a loop gets.
    Item,
    Position(usize),
    /// What a subscript gets, with the key if that is a literal.
    Lookup(Option<TextRange>),
}

struct Search<'c, 'a> {
    case: &'c Case<'a>,
    exact: Vec<&'a Expr>,
    /// The expressions that the value is a part of, each with how deep it lies there.
    holders: Vec<(&'a Expr, usize)>,
    followed: Vec<(TextRange, Vec<Step>)>,
}

impl<'c, 'a> Search<'c, 'a> {
    fn run(case: &'c Case<'a>, start: &'a Expr, steps: &[Step]) -> Self {
        let mut search = Self {
            case,
            exact: Vec::new(),
            holders: Vec::new(),
            followed: Vec::new(),
        };
        search.visit(start, steps);
        search
    }

    /// Finds what `steps` lead to from `expr`.
    fn visit(&mut self, expr: &'a Expr, steps: &[Step]) {
        match steps {
            [] => self.exact.push(expr),
            _ => self.holders.push((expr, steps.len())),
        }
        match (expr, steps) {
            (Expr::Name(name), _) if self.follows(expr, steps) => self.variable(expr, name, steps),
            (Expr::Attribute(_), _) if self.follows(expr, steps) => self.passed(expr, steps),
            (Expr::Call(call), _) => self.call(call, steps),
            (Expr::If(it), _) => self.visit_all([&*it.body, &*it.orelse], steps),
            (Expr::BoolOp(it), _) => self.visit_all(it.values.last(), steps),
            (Expr::Named(it), _) => self.visit(&it.value, steps),
            (Expr::Subscript(it), _) if !it.slice.is_slice_expr() => {
                let key = it.slice.is_literal_expr().then(|| it.slice.range());
                self.visit_within(&it.value, Step::Lookup(key), steps);
            }
            (Expr::ListComp(it), [_, rest @ ..]) => self.visit(&it.elt, rest),
            (Expr::SetComp(it), [_, rest @ ..]) => self.visit(&it.elt, rest),
            (Expr::Generator(it), [_, rest @ ..]) => self.visit(&it.elt, rest),
            (Expr::Dict(it), [Step::Item, rest @ ..]) => {
                self.visit_all(it.iter_keys().flatten(), rest);
            }
            (Expr::Dict(it), [Step::Lookup(wanted), rest @ ..]) => {
                let case = self.case;
                let is_wanted =
                    |key: &Expr| wanted.is_none_or(|it| case.text(it) == case.text(key));
                let entries = it
                    .iter()
                    .filter(|it| it.key.as_ref().is_some_and(is_wanted));
                self.visit_all(entries.map(|it| &it.value), rest);
            }
            (_, [step, rest @ ..]) if let Some(all) = elements(expr) => {
                let position = match *step {
                    Step::Position(position) => Some(position),
                    Step::Lookup(Some(key)) => self.case.text(key).parse().ok(),
                    _ => None,
                };
                match position {
                    Some(position) => self.visit_all(all.get(position), rest),
                    None => self.visit_all(all, rest),
                }
            }
            _ => {}
        }
    }

    fn visit_all(&mut self, all: impl IntoIterator<Item = &'a Expr>, steps: &[Step]) {
        all.into_iter().for_each(|expr| self.visit(expr, steps));
    }

    fn visit_within(&mut self, holder: &'a Expr, first: Step, steps: &[Step]) {
        self.visit(holder, &[&[first], steps].concat());
    }

    fn follows(&mut self, place: impl Ranged, steps: &[Step]) -> bool {
        let key = (place.range(), steps.to_vec());
        let is_new = self.followed.len() < MAX_FOLLOWED && !self.followed.contains(&key);
        self.followed.extend(is_new.then_some(key));
        is_new
    }

    fn passed(&mut self, parameter: &Expr, steps: &[Step]) {
        let case = self.case;
        self.visit_all(case.facts.passed_values(case.syntax(), parameter), steps);
    }

    fn variable(&mut self, expr: &'a Expr, name: &ExprName, steps: &[Step]) {
        let module = self.case.facts.module();
        for binding in module.bindings(name) {
            if binding.module() == module {
                self.binding(expr, binding.place().range(), steps);
            }
        }
    }

    fn binding(&mut self, read: &'a Expr, place: TextRange, steps: &[Step]) {
        let (mut steps, mut inner) = (steps.to_vec(), place);
        let around = self.case.covering(place);
        for node in &around {
            match *node {
                AnyNodeRef::ExprName(_) | AnyNodeRef::Identifier(_) | AnyNodeRef::Parameter(_) => {
                    continue;
                }
                AnyNodeRef::ExprTuple(target) => {
                    let mut parts = target.iter().take_while(|it| !it.is_starred_expr());
                    if let Some(position) = parts.position(|it| it.range() == inner) {
                        steps.insert(0, Step::Position(position));
                        inner = target.range;
                        continue;
                    }
                }
                AnyNodeRef::StmtAssign(it) => self.visit(&it.value, &steps),
                AnyNodeRef::StmtAnnAssign(it) => self.visit_all(it.value.as_deref(), &steps),
                AnyNodeRef::ExprNamed(it) => self.visit(&it.value, &steps),
                AnyNodeRef::StmtFor(it) => self.visit_within(&it.iter, Step::Item, &steps),
                AnyNodeRef::Comprehension(it) => self.visit_within(&it.iter, Step::Item, &steps),
                AnyNodeRef::WithItem(it) if callee_name(&it.context_expr) == Some("open") => {
                    self.visit(&it.context_expr, &steps);
                }
                AnyNodeRef::ParameterWithDefault(it) => {
                    self.visit_all(it.default(), &steps);
                    self.passed(read, &steps);
                    self.mapped(&around, place, &steps);
                }
                _ => {}
            }
            return;
        }
    }

    /// The first parameter of `f` gets the items of `a` in `map(f, a)`.
    fn mapped(&mut self, around: &[AnyNodeRef<'a>], parameter: TextRange, steps: &[Step]) {
        let Some(function) = around.iter().find_map(|it| it.stmt_function_def()) else {
            return;
        };
        let first = function.parameters.iter().next();
        if first.is_some_and(|it| it.range().contains_range(parameter))
            && (self.case.source()).contains(&format!("map({},", function.name))
        {
            each_expression(&self.case.syntax().body, |expr| {
                if let Some(call) = expr.as_call_expr()
                    && let [callee, iterable] = &call.arguments.args[..]
                    && last_name(&call.func) == Some("map")
                    && last_name(callee) == Some(&function.name)
                {
                    self.visit_within(iterable, Step::Item, steps);
                }
            });
        }
    }

    fn call(&mut self, call: &'a ExprCall, steps: &[Step]) {
        let (name, arguments) = (last_name(&call.func), &call.arguments.args[..]);
        let receiver = call.func.as_attribute_expr().map(|it| &*it.value);
        match (name.unwrap_or_default(), receiver, steps) {
            ("get" | "getenv" | "pop", ..) => self.visit_all(arguments.get(1), steps),
            ("next", None, _) => {
                self.visit_all(arguments.first(), &[&[Step::Item], steps].concat());
            }
            ("keys", Some(owner), [Step::Item, rest @ ..])
            | ("items", Some(owner), [Step::Item, Step::Position(0), rest @ ..]) => {
                self.visit_within(owner, Step::Item, rest);
            }
            ("values", Some(owner), [Step::Item, rest @ ..])
            | ("items", Some(owner), [Step::Item, Step::Position(1), rest @ ..]) => {
                self.visit_within(owner, Step::Lookup(None), rest);
            }
            ("enumerate", None, [Step::Item, Step::Position(1), rest @ ..]) => {
                self.visit_all(arguments.first(), &[&[Step::Item], rest].concat());
            }
            ("zip", None, [Step::Item, Step::Position(position), rest @ ..]) => {
                self.visit_all(arguments.get(*position), &[&[Step::Item], rest].concat());
            }
            (name, None, [Step::Item, ..]) if COPIERS.contains(&name) => {
                self.visit_all(arguments.first(), steps);
            }
            _ => {
                if let Some(function) = self.case.own_function(&call.func)
                    && self.follows(&function.name, steps)
                {
                    self.visit_all(returned_values(&function.body), steps);
                }
            }
        }
    }
}
