//! The walk within one file: from an expression that holds a value to the node that takes it.

use ruff_python_ast::name::Name;
use ruff_python_ast::{self as ast, AnyNodeRef, Expr, ModModule};
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHashSet;

use super::effect::{Act, Effect, Form, Member, Part, Probe, Shape, Value};
use super::libraries::{ANNOTATION_ATTRIBUTES, Reader, Role};
use crate::facts::definition::{Definition, defined_name};
use crate::facts::syntax::{covering, last_name, string_value};
use crate::{Db, Module};

/// Generic types that tell a reader not to look into the fields of their arguments.
const OPAQUE_TYPES: &[&str] = &[
    "type",
    "Type",
    "ClassVar",
    "Callable",
    "InstanceOf",
    "SkipValidation",
];

/// What comes of handing a value to some code.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Outcome {
    /// The first of each kind.
    pub(super) effects: Vec<Effect>,
    pub(super) returned: Vec<Value>,
}

/// A node, then the nodes around it out to the module.
pub(super) type Path<'p, 'a> = &'p [AnyNodeRef<'a>];

pub(super) struct Walk<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) module: Module<'a>,
    pub(super) syntax: &'a ModModule,
    pub(super) source: &'a str,
    /// How many more steps into other code may be made.
    pub(super) fuel: u8,
    /// The name of the function whose caller wants to know what it returns.
    pub(super) callee: Option<TextRange>,
    pub(super) outcome: Outcome,
    pending: Vec<(TextRange, Value)>,
    queued: FxHashSet<(TextRange, Value)>,
    noted: FxHashSet<(Act, Part, bool)>,
}

impl<'a> Walk<'a> {
    /// Follows whatever `start` sets going in `module`.
    pub(super) fn run(module: Module<'_>, fuel: u8, start: impl FnOnce(&mut Walk<'_>)) -> Outcome {
        let (parsed, source) = (module.parsed(), module.source());
        let mut walk = Walk {
            db: module.db(),
            module,
            syntax: parsed.syntax(),
            source: &source,
            fuel,
            callee: None,
            outcome: Outcome::default(),
            pending: Vec::new(),
            queued: FxHashSet::default(),
            noted: FxHashSet::default(),
        };
        start(&mut walk);
        let mut done = 0;
        while let Some((range, value)) = walk.pending.get(done).cloned() {
            done += 1;
            walk.rise(&walk.expression_at(range), &value);
        }
        walk.outcome
    }

    /// Takes the expression around `range` to hold `value`.
    pub(super) fn queue(&mut self, range: TextRange, value: &Value) {
        if self.queued.insert((range, value.clone())) {
            self.pending.push((range, value.clone()));
        }
    }

    pub(super) fn expression_at(&self, range: TextRange) -> Vec<AnyNodeRef<'a>> {
        let nodes = covering(self.syntax, range).into_iter();
        nodes.skip_while(|it| !it.is_expression()).collect()
    }

    pub(super) fn text(&self, node: impl Ranged) -> &'a str {
        self.source
            .get(node.range().to_std_range())
            .unwrap_or_default()
    }

    pub(super) fn note(&mut self, act: Act, value: &Value, place: impl Ranged) {
        self.add(Effect {
            act,
            part: value.part.clone(),
            is_sure: value.is_sure,
            file: self.module.file(),
            range: place.range(),
        });
    }

    pub(super) fn add(&mut self, effect: Effect) {
        if self
            .noted
            .insert((effect.act, effect.part.clone(), effect.is_sure))
        {
            self.outcome.effects.push(effect);
        }
    }

    /// Takes over what other code does with `value`.
    pub(super) fn adopt(&mut self, effects: &[Effect], value: &Value) {
        for effect in effects {
            if let Some(part) = value.part.then(&effect.part) {
                let is_sure = effect.is_sure && value.is_sure;
                self.add(Effect {
                    part,
                    is_sure,
                    ..effect.clone()
                });
            }
        }
    }

    /// Goes on from the expression that `path` starts with, which holds `value`.
    pub(super) fn rise(&mut self, path: Path<'_, 'a>, value: &Value) {
        let [child, parent, ..] = path else {
            return;
        };
        let around = &path[1..];
        let is = |expr: &Expr| expr.range() == child.range();
        self.probe_use(path, value);
        match *parent {
            AnyNodeRef::ExprAttribute(it) => self.attribute(around, &it.attr, value),
            AnyNodeRef::ExprSubscript(it) if is(&it.value) => {
                self.item(around, Some(&it.slice), value)
            }
            AnyNodeRef::ExprSubscript(it) => {
                let is_opaque = last_name(&it.value).is_some_and(|it| OPAQUE_TYPES.contains(&it));
                if value.form == Form::Class && !is_opaque && !self.is_injected(it.range, value) {
                    self.parameterize(it, value);
                    self.rise(around, value);
                }
                self.store_in(&it.value, value, it.ctx.is_store());
            }
            AnyNodeRef::ExprCall(_) => self.called(around, value),
            AnyNodeRef::Arguments(_) | AnyNodeRef::Keyword(_) => self.argument(path, value),
            AnyNodeRef::ExprIf(it) if is(&it.test) => {}
            AnyNodeRef::ExprBinOp(it) if !(it.op.is_bit_or() || it.op.is_add()) => {}
            AnyNodeRef::ExprDict(it)
                if value.shape() == Some(Shape::Hint) && it.iter_values().any(is) =>
            {
                self.rise(around, &value.with_shape(Shape::Mapping));
            }
            AnyNodeRef::ExprDictComp(it) if value.shape() == Some(Shape::Hint) && is(&it.value) => {
                self.rise(around, &value.with_shape(Shape::Mapping));
            }
            AnyNodeRef::ExprIf(_)
            | AnyNodeRef::ExprBoolOp(_)
            | AnyNodeRef::ExprBinOp(_)
            | AnyNodeRef::ExprStarred(_)
            | AnyNodeRef::ExprTuple(_)
            | AnyNodeRef::ExprList(_)
            | AnyNodeRef::ExprSet(_)
            | AnyNodeRef::ExprDict(_)
            | AnyNodeRef::ExprListComp(_)
            | AnyNodeRef::ExprSetComp(_)
            | AnyNodeRef::ExprDictComp(_)
            | AnyNodeRef::ExprGenerator(_) => self.rise(around, value),
            AnyNodeRef::ExprNamed(it) => {
                self.store(&it.target, value);
                self.rise(around, value);
            }
            AnyNodeRef::StmtAssign(it) if is(&it.value) => {
                it.targets.iter().for_each(|it| self.store(it, value))
            }
            AnyNodeRef::StmtAugAssign(it) if is(&it.value) => {
                self.store_in(&it.target, value, true)
            }
            AnyNodeRef::StmtTypeAlias(it) if is(&it.value) => self.store(&it.name, value),
            AnyNodeRef::StmtAnnAssign(it) if is(&it.annotation) => self.annotates(around, value),
            AnyNodeRef::StmtAnnAssign(it) if !is(&it.target) => {
                self.expect_coroutine(&it.annotation, value);
                self.store(&it.target, value);
            }
            AnyNodeRef::Parameter(_) | AnyNodeRef::StmtFunctionDef(_) => {
                self.annotates(around, value)
            }
            AnyNodeRef::ParameterWithDefault(it) => {
                self.store_in_parameter(&it.parameter, around, value)
            }
            AnyNodeRef::StmtFor(it) if is(&it.iter) => self.iterate(&it.target, &it.iter, value),
            AnyNodeRef::Comprehension(it) if is(&it.iter) => {
                self.iterate(&it.target, &it.iter, value)
            }
            AnyNodeRef::StmtReturn(_) | AnyNodeRef::ExprYield(_) | AnyNodeRef::ExprYieldFrom(_) => {
                self.give_back(around, value);
            }
            _ => {}
        }
    }

    /// `path` starts with what gives the attribute `name` of `value`.
    pub(super) fn attribute(&mut self, path: Path<'_, 'a>, name: &str, value: &Value) {
        self.probe_attribute(path, name, value);
        let call = match path {
            [child, AnyNodeRef::ExprCall(call), ..] if call.func.range() == child.range() => {
                Some(*call)
            }
            _ => None,
        };
        let holder = ANNOTATION_ATTRIBUTES.iter().find(|it| it.0 == name);
        let next = match (name, value.shape(), call) {
            _ if let Some(&(_, shape)) = holder => {
                // Pydantic keeps what it has evaluated.
                let is_raw = !matches!(name, "model_fields" | "__fields__");
                value
                    .as_annotated()
                    .map(|it| it.with_form(Form::Annotations { shape, is_raw }))
            }
            ("get" | "pop", _, Some(call)) => {
                return self.item(&path[1..], call.arguments.args.first(), value);
            }
            ("items" | "values", Some(Shape::Mapping), Some(_)) => {
                self.probe_listing(path, value);
                return self.rise(&path[1..], &value.with_shape(Shape::Hint));
            }
            ("items" | "values" | "copy" | "mro" | "__subclasses__", _, Some(_))
                if value.form != Form::Instance =>
            {
                return self.rise(&path[1..], value);
            }

            (
                "type" | "annotation" | "return_annotation" | "outer_type_" | "type_",
                Some(Shape::Holder),
                _,
            ) => Some(value.with_shape(Shape::Hint)),
            (_, _, Some(_)) => None,
            ("parameters", Some(Shape::Holder), _) => Some(value.clone()),
            ("annotations", Some(Shape::Holder), _) => Some(value.with_shape(Shape::Mapping)),
            ("__origin__", Some(Shape::Hint), _) => Some(value.with_shape(Shape::Origin)),
            ("__args__", Some(Shape::Hint), _) => Some(value.with_shape(Shape::Arguments)),
            ("__class__", None, _) => {
                (value.form == Form::Instance).then(|| value.with_form(Form::Class))
            }
            ("__dict__", None, _) if value.form == Form::Instance => None,
            (
                "__mro__" | "__bases__" | "__dict__" | "__wrapped__" | "__func__" | "fget",
                None,
                _,
            ) => Some(value.clone()),
            ("__init__" | "__new__", ..) => value.member(Member::constructor()),
            (_, None, _) => value.member(Member::Method(Name::new(name))),
            _ => None,
        };
        if let Some(next) = next {
            self.rise(path, &next);
        }
    }

    /// `path` starts with what gives an item of `value`.
    fn item(&mut self, path: Path<'_, 'a>, key: Option<&Expr>, value: &Value) {
        let word = key.and_then(string_value);
        match (value.form, value.shape()) {
            (Form::Instance, _) => {}
            // A class's `__dict__`, or the namespace that a metaclass is given.
            (Form::Class, _) if word == Some("__annotations__") => {
                self.attribute(path, "__annotations__", value)
            }
            (_, Some(Shape::Arguments)) if key.is_some_and(Expr::is_slice_expr) => {
                self.rise(path, value)
            }
            (_, Some(Shape::Mapping | Shape::Arguments)) => {
                if word == Some("return") {
                    self.probe(Probe::Return, path, value);
                }
                self.rise(path, &value.with_shape(Shape::Hint));
            }
            _ => self.rise(path, &value.unsure()),
        }
    }

    /// `path` starts with a call of `value`.
    fn called(&mut self, path: Path<'_, 'a>, value: &Value) {
        match (value.form, path) {
            (Form::Class, _) if value.part == Part::default() => {
                self.rise(path, &value.with_form(Form::Instance))
            }
            (Form::Function, [AnyNodeRef::ExprCall(call), around @ ..]) => {
                if call.arguments.keywords.iter().any(|it| it.arg.is_some()) {
                    self.note(Act::CallsByKeyword, value, call);
                }
                if is_awaited(around) {
                    self.note(Act::Awaits, value, call);
                }
            }
            _ => {}
        }
    }

    fn annotates(&mut self, path: Path<'_, 'a>, value: &Value) {
        let owner = path.iter().find(|it| defined_name(**it).is_some());
        let is_passed_over = match path {
            [
                AnyNodeRef::Parameter(_),
                whole @ AnyNodeRef::ParameterWithDefault(_),
                ..,
            ] => self.is_injected(whole.range(), value),
            [AnyNodeRef::StmtAnnAssign(field), ..] => {
                last_name(&field.target).is_some_and(|it| it.starts_with('_'))
            }
            _ => false,
        };
        let is_local = matches!(path.first(), Some(AnyNodeRef::StmtAnnAssign(_)))
            && owner.is_some_and(AnyNodeRef::is_stmt_function_def);
        if let Some(name) = owner.and_then(|it| defined_name(*it))
            && value.form == Form::Class
            && !is_local
            && !is_passed_over
        {
            let is_result = path.first().is_some_and(AnyNodeRef::is_stmt_function_def);
            let holder = Definition::new(self.module, name);
            self.note(Act::Annotates { holder, is_result }, value, name);
        }
    }

    /// Whether the parameter or `Annotated[...]` at `range` is one that FastAPI fills by a call, so that
    /// it reads no fields of the class `value`. A bare `Depends()` calls the class itself.
    fn is_injected(&mut self, range: TextRange, value: &Value) -> bool {
        let text = self.text(range);
        if let Some(constructor) = value.as_callee().filter(|_| text.contains("Depends()")) {
            self.note(
                Act::Evaluates(Reader {
                    package: "fastapi",
                    role: Role::Parameters,
                }),
                &constructor,
                range,
            );
        }
        text.contains("Depends(") || text.contains("Security(")
    }

    fn iterate(&mut self, target: &Expr, iterable: &Expr, value: &Value) {
        let item = match value.shape() {
            Some(Shape::Mapping) => return,
            Some(Shape::Arguments) => value.with_shape(Shape::Hint),
            _ => value.clone(),
        };
        let gives_pairs = (iterable.as_call_expr())
            .is_some_and(|it| matches!(last_name(&it.func), Some("items" | "enumerate")));
        match target {
            Expr::Tuple(ast::ExprTuple { elts, .. }) if gives_pairs => {
                elts.iter()
                    .skip(1)
                    .for_each(|it| self.store_item(it, &item));
            }
            _ => self.store_item(target, &item),
        }
    }
}

/// Whether the nodes around a call await its result, or hand it to the event loop.
fn is_awaited(around: Path<'_, '_>) -> bool {
    let is_list = |it: &&AnyNodeRef| {
        it.is_arguments()
            || it.is_expr_starred()
            || it.is_expr_generator()
            || it.is_expr_list_comp()
    };
    match around.iter().find(|it| !is_list(it)) {
        Some(AnyNodeRef::ExprCall(call)) => matches!(
            last_name(&call.func),
            Some(
                "create_task"
                    | "ensure_future"
                    | "gather"
                    | "run"
                    | "run_until_complete"
                    | "wait_for"
            )
        ),
        other => other.is_some_and(AnyNodeRef::is_expr_await),
    }
}
