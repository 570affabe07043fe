//! What is taken out of a value: its items, its keys, the result of a `Callable`.
//!
//! A [`Shape`] has no type arguments, so the steps are carried back to the annotation that has them.

use ruff_python_ast::{self as ast, AnyNodeRef, Expr};
use ruff_text_size::Ranged;
use ty_python_core::definition::{DefinitionKind, ParameterDefinitionNodeKind};

use super::declarations::{annotated_in, instance, untyped};
use super::reader::Reader;
use super::{Shape, Shapes};
use crate::Module;
use crate::facts::syntax::covering;
use crate::names::{Binding, BindingKind, Head, Scope, Symbol};
use crate::types::Function;

/// How many values one forecast may take apart.
const MAX_PARTS: usize = 32;

const COLLECTIONS: &[&str] = &[
    "builtins.list",
    "builtins.set",
    "builtins.frozenset",
    "collections.deque",
    "typing.Iterable",
    "typing.Iterator",
    "typing.Generator",
    "typing.Collection",
    "typing.Sequence",
    "typing.MutableSequence",
    "typing.AbstractSet",
    "typing.MutableSet",
];
const MAPPINGS: &[&str] = &[
    "builtins.dict",
    "collections.defaultdict",
    "collections.OrderedDict",
    "typing.Mapping",
    "typing.MutableMapping",
];
/// Builtins that give the items of their first argument.
const COPIERS: &[&str] = &[
    "list",
    "tuple",
    "set",
    "frozenset",
    "sorted",
    "reversed",
    "iter",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    Iterate,
    /// A subscript that is no slice.
    Index,
    /// One place of an unpacking.
    Nth(usize),
    Call,
}

impl<'db> Reader<'db> {
    /// What iterating over `whole` gives. A list that has a name may have grown since it was written.
    pub(super) fn items(&mut self, module: Module<'db>, whole: &Expr) -> Shapes<'db> {
        match whole {
            Expr::List(ast::ExprList { elts, .. }) | Expr::Set(ast::ExprSet { elts, .. }) => {
                self.each(elts, |this, it| this.value(module, it))
            }
            Expr::ListComp(ast::ExprListComp { elt, .. })
            | Expr::SetComp(ast::ExprSetComp { elt, .. }) => self.value(module, elt),
            _ => self.part(module, whole, &[Step::Iterate]),
        }
    }

    /// What `steps`, in turn, take out of `whole`.
    pub(super) fn part(
        &mut self,
        module: Module<'db>,
        whole: &Expr,
        steps: &[Step],
    ) -> Shapes<'db> {
        let Some((&step, rest)) = steps.split_first() else {
            return self.value(module, whole);
        };
        self.parts += 1;
        if self.parts > MAX_PARTS {
            return self.cut(None);
        }
        let is_text = |it: &Shape<'_>| matches!(it, Shape::Instance(it) if it.is("builtins.str"));
        if let Some(mut shapes) = self.value(module, whole) {
            shapes.retain(|it| *it != Shape::None);
            if shapes.iter().all(|it| *it == Shape::Untyped || is_text(it)) {
                return Some(shapes);
            }
        }
        if !self.added(module, whole)?.is_empty() {
            return None;
        }
        match (whole, step) {
            (Expr::Name(name), _) => self.each(module.bindings(name), |this, binding| {
                let is_import = binding.kind() == BindingKind::FromImport;
                let defined = if is_import {
                    binding.resolve()
                } else {
                    vec![Symbol::Defined(binding)]
                };
                this.each(defined, |this, it| {
                    this.part_of_binding(it.binding()?, steps)
                })
            }),
            (Expr::Attribute(attribute), _) => self.part_of_attribute(module, attribute, steps),
            (Expr::Call(call), _) => self.part_of_result(module, call, steps),
            (Expr::Subscript(it), _) if it.slice.is_slice_expr() && step == Step::Iterate => {
                self.part(module, &it.value, steps)
            }
            (Expr::Subscript(it), _) if !it.slice.is_slice_expr() => {
                self.part(module, &it.value, &[&[Step::Index], steps].concat())
            }
            (Expr::Tuple(it), Step::Nth(at)) if !it.iter().any(Expr::is_starred_expr) => {
                self.part(module, it.elts.get(at)?, rest)
            }
            (Expr::Tuple(ast::ExprTuple { elts, .. }), Step::Iterate) => {
                self.each(elts, |this, it| this.part(module, it, rest))
            }
            (Expr::Generator(it), Step::Iterate) => self.part(module, &it.elt, rest),
            (Expr::BoolOp(it), _) => self.each(&it.values, |this, it| this.part(module, it, steps)),
            (Expr::If(it), _) => self.each([&it.body, &it.orelse], |this, it| {
                this.part(module, it, steps)
            }),
            _ => None,
        }
    }

    /// Also for the target of a loop or of an unpacking itself, with no `steps`.
    pub(super) fn part_of_binding(&mut self, binding: Binding<'db>, steps: &[Step]) -> Shapes<'db> {
        use ParameterDefinitionNodeKind::{VariadicKeywordParameter, VariadicPositionalParameter};
        let (module, tree) = (binding.module(), binding.module().parsed());
        if let Some(annotation) = binding.annotation() {
            return in_annotation(module.annotation_scope(&annotation), &annotation, steps);
        }
        let gathered = |parameter: &ast::Parameter| match parameter.annotation() {
            Some(it) => in_annotation(module.annotation_scope(it), it, steps.get(1..)?),
            None => untyped(),
        };
        let (source, first) = match binding.details() {
            DefinitionKind::Parameter(VariadicKeywordParameter(it)) => {
                return match steps {
                    [Step::Index, ..] => gathered(it.node(&tree)),
                    _ => instance(module, "builtins.str"),
                };
            }
            DefinitionKind::Parameter(VariadicPositionalParameter(it)) => {
                return gathered(it.node(&tree));
            }
            DefinitionKind::Parameter(_) => return (!binding.is_receiver()).then(untyped)?,
            DefinitionKind::For(it) => (it.iterable(&tree), Some(Step::Iterate)),
            DefinitionKind::Comprehension(it) => (it.iterable(&tree), Some(Step::Iterate)),
            DefinitionKind::Assignment(it) => (it.value(&tree), None),
            _ => return None,
        };
        let Some(positions) = positions(&covering(tree.syntax(), binding.range())) else {
            return self.derived(module, source);
        };
        let all = first
            .into_iter()
            .chain(positions)
            .chain(steps.iter().copied());
        self.part(module, source, &Vec::from_iter(all))
    }

    fn part_of_attribute(
        &mut self,
        module: Module<'db>,
        attribute: &ast::ExprAttribute,
        steps: &[Step],
    ) -> Shapes<'db> {
        let owners = self.value(module, &attribute.value)?;
        self.each(owners, |this, owner| match owner {
            Shape::Untyped => untyped(),
            Shape::None => Some(Vec::new()),
            Shape::Instance(class) | Shape::Class(class) => {
                let member = class.instance_member(&attribute.attr)?;
                if let Some(getter) = member.functions().next() {
                    return getter.is_property().then(|| in_result(getter, steps))?;
                }
                // An annotation holds for the assignments that have none, too.
                let all = &member.bindings;
                match all.iter().find(|it| it.annotation().is_some()) {
                    Some(declared) => this.part_of_binding(*declared, steps),
                    None => this.each(all, |this, it| this.part_of_binding(*it, steps)),
                }
            }
            Shape::Function(_) | Shape::Coroutine(_) => None,
        })
    }

    /// Also for what a mapping's `get` or a `Callable` gives itself, with no `steps`.
    pub(super) fn part_of_result(
        &mut self,
        module: Module<'db>,
        call: &ast::ExprCall,
        steps: &[Step],
    ) -> Shapes<'db> {
        use Step::{Index, Iterate, Nth};
        let arguments = &*call.arguments.args;
        let mut take =
            |from: &Expr, step, rest: &[Step]| self.part(module, from, &[&[step], rest].concat());
        let known = match &*call.func {
            Expr::Attribute(method) => match (method.attr.as_str(), steps) {
                ("keys", [Iterate, rest @ ..]) | ("items", [Iterate, Nth(0), rest @ ..]) => {
                    take(&method.value, Iterate, rest)
                }
                ("values", [Iterate, rest @ ..]) | ("items", [Iterate, Nth(1), rest @ ..]) => {
                    take(&method.value, Index, rest)
                }
                ("get" | "pop" | "setdefault", _) => {
                    take(&method.value, Index, steps).and_then(|mut shapes| {
                        match arguments.get(1) {
                            Some(default) => shapes.extend(self.part(module, default, steps)?),
                            None if steps.is_empty() => shapes.push(Shape::None),
                            None => {}
                        }
                        Some(shapes)
                    })
                }
                _ => None,
            },
            Expr::Name(name) if module.bindings(name).is_empty() => match (name.id.as_str(), steps)
            {
                ("range", [Iterate]) | ("enumerate", [Iterate, Nth(0)]) => {
                    instance(module, "builtins.int")
                }
                ("enumerate", [Iterate, Nth(1), rest @ ..]) => {
                    take(arguments.first()?, Iterate, rest)
                }
                ("zip", [Iterate, Nth(at), rest @ ..]) => take(arguments.get(*at)?, Iterate, rest),
                (name, [step, rest @ ..]) if COPIERS.contains(&name) && *step != Step::Call => {
                    take(arguments.first()?, Iterate, rest)
                }
                _ => None,
            },
            _ => None,
        };
        known.or_else(|| match self.value(module, &call.func) {
            Some(callees) => self.each(callees, |_, callee| match callee {
                Shape::Function(function) if !function.is_async() => in_result(function, steps),
                Shape::Untyped => untyped(),
                _ => None,
            }),
            None => self.part(module, &call.func, &[&[Step::Call], steps].concat()),
        })
    }
}

/// The way from the whole target to the name that `nodes` start with. A star hides it.
fn positions(nodes: &[AnyNodeRef<'_>]) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    for (inner, outer) in nodes.iter().zip(nodes.get(1..)?) {
        let items = match outer {
            AnyNodeRef::ExprTuple(ast::ExprTuple { elts, .. })
            | AnyNodeRef::ExprList(ast::ExprList { elts, .. }) => elts,
            AnyNodeRef::ExprStarred(_) => return None,
            _ => break,
        };
        let mut plain = items.iter().take_while(|it| !it.is_starred_expr());
        steps.insert(
            0,
            Step::Nth(plain.position(|it| it.range() == inner.range())?),
        );
    }
    Some(steps)
}

fn in_result<'db>(function: Function<'db>, steps: &[Step]) -> Shapes<'db> {
    match function.syntax().returns.as_deref() {
        Some(it) => in_annotation(function.module().annotation_scope(it), it, steps),
        None => untyped(),
    }
}

fn in_annotation<'db>(scope: Scope<'db>, annotation: &Expr, steps: &[Step]) -> Shapes<'db> {
    let Some((&step, rest)) = steps.split_first() else {
        return annotated_in(scope, annotation);
    };
    let mut all = Some(Vec::new());
    scope.each_head(annotation, &mut |scope, head, arguments| {
        let shapes = match head {
            Head::None => Some(Vec::new()),
            _ if head.is_untyped() => untyped(),
            _ => argument_for(&head, arguments, step).and_then(|it| in_annotation(scope, it, rest)),
        };
        all = all
            .take()
            .zip(shapes)
            .map(|(all, shapes)| [all, shapes].concat());
    });
    all
}

/// The type argument that says what `step` takes out of a standard container.
fn argument_for<'a>(head: &Head<'_>, arguments: &'a [Expr], step: Step) -> Option<&'a Expr> {
    if step == Step::Call {
        return arguments.get(1).filter(|_| head.is("typing.Callable"));
    }
    let class = head.class()?;
    let is_among = |names: &[&str]| names.iter().any(|it| class.is(it));
    match (arguments, step) {
        ([item, ..], _) if is_among(COLLECTIONS) => Some(item),
        ([_, value], Step::Index) if is_among(MAPPINGS) => Some(value),
        ([key, _], _) if is_among(MAPPINGS) => Some(key),
        _ if !class.is("builtins.tuple") => None,
        ([item, Expr::EllipsisLiteral(_)], _) => Some(item),
        (_, Step::Nth(at)) if !arguments.iter().any(Expr::is_starred_expr) => arguments.get(at),
        _ => None,
    }
}
