//! The walk within one file: from an expression that holds a value to the node that takes it.

use std::cell::OnceCell;

use linter_index::libraries::Behavior;
use linter_index::syntax::{callee_name, defined_name, last_name, string_value};
use linter_index::{Code, IndexedFile, Limit};
use linter_source::Db;
use ruff_python_ast::name::Name;
use ruff_python_ast::{self as ast, AnyNodeRef, Expr};
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHashSet;

use super::effect::{Action, Effect, Form, Member, Part, Place, Probe, Shape, Value};
use super::reader::Reader;

/// Further from its definition, a value gets into generic code that every other value gets into too.
pub(super) static FUEL: Limit = Limit {
    most: 7,
    of: "calls, variables and attributes that a class or function is followed through",
};
/// Far more code gets hold of an instance or an attribute.
pub(super) static INSTANCE_FUEL: Limit = Limit {
    most: 3,
    of: "calls, variables and attributes that an instance is followed through",
};

/// The result of passing a value to some code.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Outcome {
    /// The first of each kind.
    pub(super) effects: Vec<Effect>,
    pub(super) returned: Vec<Value>,
}

/// A node, then the nodes around it out to the module.
pub(super) type Path<'p, 'a> = &'p [AnyNodeRef<'a>];

pub(super) struct Walk<'a> {
    pub(super) file: IndexedFile<'a>,
    /// Empty until the walk needs the syntax tree.
    code: &'a OnceCell<Code>,
    /// How many more steps into other code may be made.
    fuel: usize,
    /// The name of the function whose caller wants to know what it returns.
    pub(super) callee: Option<TextRange>,
    pub(super) outcome: Outcome,
    pending: Vec<(TextRange, Value)>,
    queued: FxHashSet<(TextRange, Value)>,
    noted: FxHashSet<(Action, Part, bool)>,
}

impl<'a> Walk<'a> {
    /// Follows the values that `start` queues in `file`.
    pub(super) fn run(
        file: IndexedFile<'_>,
        fuel: usize,
        start: impl FnOnce(&mut Walk<'_>),
    ) -> Outcome {
        let code = OnceCell::new();
        let mut walk = Walk {
            file,
            code: &code,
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
            walk.flow_to_parent(&walk.expression_at(range), &value);
        }
        walk.outcome
    }

    /// Queues the expression around `range`, which holds `value`.
    pub(super) fn queue(&mut self, range: TextRange, value: &Value) {
        if self.queued.insert((range, value.clone())) {
            self.pending.push((range, value.clone()));
        }
    }

    pub(super) fn db(&self) -> &'a dyn Db {
        self.file.db()
    }

    fn code(&self) -> &'a Code {
        self.code.get_or_init(|| self.file.code())
    }

    pub(super) fn covering(&self, range: TextRange) -> Vec<AnyNodeRef<'a>> {
        self.code().covering(self.file, range)
    }

    pub(super) fn expression_at(&self, range: TextRange) -> Vec<AnyNodeRef<'a>> {
        let nodes = self.covering(range).into_iter();
        nodes.skip_while(|node| !node.is_expression()).collect()
    }

    /// The fuel that is left after a step into other code, if there is any for one.
    pub(super) fn fuel_for_step(&self) -> Option<usize> {
        if self.fuel == 0 {
            FUEL.log(self.file.path());
        }
        self.fuel.checked_sub(1)
    }

    pub(super) fn note(&mut self, action: Action, value: &Value, place: impl Ranged) {
        self.add(Effect {
            action,
            part: value.part.clone(),
            is_sure: value.is_sure,
            place: Place::Code(self.file.id(), place.range()),
        });
    }

    pub(super) fn add(&mut self, effect: Effect) {
        if self
            .noted
            .insert((effect.action, effect.part.clone(), effect.is_sure))
        {
            self.outcome.effects.push(effect);
        }
    }

    /// Adds the `effects` that other code has on `value`.
    pub(super) fn add_effects(&mut self, effects: &[Effect], value: &Value) {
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

    /// Follows `value` from the expression that `path` starts with into its parent node.
    pub(super) fn flow_to_parent(&mut self, path: Path<'_, 'a>, value: &Value) {
        let [child, parent, ..] = path else {
            return;
        };
        let around = &path[1..];
        let is = |expr: &Expr| expr.range() == child.range();
        self.probe_use(path, value);
        match *parent {
            AnyNodeRef::ExprAttribute(attribute) => self.attribute(around, &attribute.attr, value),
            AnyNodeRef::ExprSubscript(subscript) if is(&subscript.value) => {
                self.item(around, Some(&subscript.slice), value)
            }
            AnyNodeRef::ExprSubscript(subscript) => {
                let is_opaque = last_name(&subscript.value)
                    .is_some_and(|name| Behavior::OpaqueType.is_of_word(name));
                if value.form == Form::Class
                    && !is_opaque
                    && !self.is_injected(metadata(subscript), subscript.range, value)
                {
                    self.parameterize(subscript, value);
                    self.flow_to_parent(around, value);
                }
                if subscript.ctx.is_store() {
                    self.store_in(&subscript.value, value);
                }
            }
            AnyNodeRef::ExprCall(_) => self.called(around, value),
            AnyNodeRef::Arguments(_) | AnyNodeRef::Keyword(_) => self.argument(path, value),
            AnyNodeRef::ExprIf(choice) if is(&choice.test) => {}
            AnyNodeRef::ExprBinOp(binary) if !(binary.op.is_bit_or() || binary.op.is_add()) => {}
            AnyNodeRef::ExprDict(dict)
                if value.shape() == Some(Shape::Hint) && dict.iter_values().any(is) =>
            {
                self.flow_to_parent(around, &value.with_shape(Shape::Mapping));
            }
            AnyNodeRef::ExprDictComp(dict)
                if value.shape() == Some(Shape::Hint) && is(&dict.value) =>
            {
                self.flow_to_parent(around, &value.with_shape(Shape::Mapping));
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
            | AnyNodeRef::ExprGenerator(_) => self.flow_to_parent(around, value),
            AnyNodeRef::ExprNamed(named) => {
                self.store(&named.target, value);
                self.flow_to_parent(around, value);
            }
            AnyNodeRef::StmtAssign(assign) if is(&assign.value) => assign
                .targets
                .iter()
                .for_each(|target| self.store(target, value)),
            AnyNodeRef::StmtAugAssign(assign) if is(&assign.value) => {
                self.store_in(&assign.target, value)
            }
            AnyNodeRef::StmtTypeAlias(alias) if is(&alias.value) => self.store(&alias.name, value),
            AnyNodeRef::StmtAnnAssign(assign) if is(&assign.annotation) => {
                self.annotates(around, value)
            }
            AnyNodeRef::StmtAnnAssign(assign) if !is(&assign.target) => {
                self.expect_coroutine(&assign.annotation, value);
                self.store(&assign.target, value);
            }
            AnyNodeRef::Parameter(_) | AnyNodeRef::StmtFunctionDef(_) => {
                self.annotates(around, value)
            }
            AnyNodeRef::ParameterWithDefault(whole) => {
                self.store_in_parameter(&whole.parameter, value)
            }
            AnyNodeRef::StmtFor(header) if is(&header.iter) => {
                self.iterate(&header.target, &header.iter, value)
            }
            AnyNodeRef::Comprehension(clause) if is(&clause.iter) => {
                self.iterate(&clause.target, &clause.iter, value)
            }
            AnyNodeRef::StmtReturn(_) | AnyNodeRef::ExprYield(_) | AnyNodeRef::ExprYieldFrom(_) => {
                self.return_value(around, value);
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
        let next = match (name, value.shape(), call) {
            _ if let Some(form) = annotations_in(name) => value
                .as_annotated()
                .map(|annotated| annotated.with_form(form)),
            ("get" | "pop", _, Some(call)) => {
                return self.item(&path[1..], call.arguments.args.first(), value);
            }
            ("items" | "values", Some(Shape::Mapping), Some(_)) => {
                self.probe_listing(path, value);
                return self.flow_to_parent(&path[1..], &value.with_shape(Shape::Hint));
            }
            ("items" | "values" | "copy" | "mro" | "__subclasses__", _, Some(_))
                if value.form != Form::Instance =>
            {
                return self.flow_to_parent(&path[1..], value);
            }

            (
                "type" | "annotation" | "return_annotation" | "outer_type_" | "type_",
                Some(Shape::Holder),
                _,
            ) => Some(value.with_shape(Shape::Hint)),
            (_, None, Some(_)) if value.form == Form::Class && value.part == Part::default() => {
                for result in self.enter_class_methods(name, value) {
                    self.flow_to_parent(&path[1..], &result);
                }
                None
            }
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
            self.flow_to_parent(path, &next);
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
                self.flow_to_parent(path, value)
            }
            (_, Some(Shape::Mapping | Shape::Arguments)) => {
                if word == Some("return") {
                    self.probe(Probe::Return, path, value);
                }
                self.flow_to_parent(path, &value.with_shape(Shape::Hint));
            }
            _ => self.flow_to_parent(path, &value.unsure()),
        }
    }

    /// `path` starts with a call of `value`.
    fn called(&mut self, path: Path<'_, 'a>, value: &Value) {
        match (value.form, path) {
            (Form::Class, _) if value.part == Part::default() => {
                self.flow_to_parent(path, &value.with_form(Form::Instance))
            }
            (Form::Function, [AnyNodeRef::ExprCall(call), around @ ..]) => {
                if call
                    .arguments
                    .keywords
                    .iter()
                    .any(|keyword| keyword.arg.is_some())
                {
                    self.note(Action::CallsByKeyword, value, call);
                }
                if is_awaited(around) {
                    self.note(Action::Awaits, value, call);
                }
            }
            _ => {}
        }
    }

    fn annotates(&mut self, path: Path<'_, 'a>, value: &Value) {
        let owner = path.iter().find(|node| defined_name(**node).is_some());
        let is_ignored = match path {
            [
                AnyNodeRef::Parameter(_),
                AnyNodeRef::ParameterWithDefault(whole),
                ..,
            ] => self.is_injected(whole.default(), whole.range, value),
            [AnyNodeRef::StmtAnnAssign(field), ..] => {
                let is_local = owner.is_some_and(AnyNodeRef::is_stmt_function_def);
                is_local || last_name(&field.target).is_some_and(|name| name.starts_with('_'))
            }
            _ => false,
        };
        if let Some(name) = owner.and_then(|owner| defined_name(*owner))
            && value.form == Form::Class
            && !is_ignored
            && let Some(holder) = self.file.definition_at(name)
        {
            let is_result = path.first().is_some_and(AnyNodeRef::is_stmt_function_def);
            self.note(
                Action::Annotates {
                    holder: holder.id(),
                    is_result,
                },
                value,
                name,
            );
        }
    }

    /// Whether one of `markers` injects a dependency, as in `user: User = Depends(load)`, so that the
    /// fields of the class `value` are not read. A bare `Depends()` reads its constructor instead.
    fn is_injected<'e>(
        &mut self,
        markers: impl IntoIterator<Item = &'e Expr>,
        place: TextRange,
        value: &Value,
    ) -> bool {
        let injection = markers.into_iter().find_map(|marker| {
            let mut known = Behavior::of_word(callee_name(marker)?);
            let (library, _) = known.find(|(_, behavior)| *behavior == Behavior::Injects)?;
            Some((library, marker.as_call_expr()?.arguments.is_empty()))
        });
        if let (Some((library, true)), Some(constructor)) = (injection, value.as_callee()) {
            let behavior = Behavior::Parameters;
            self.note(
                Action::Evaluates(Reader { library, behavior }),
                &constructor,
                place,
            );
        }
        injection.is_some()
    }

    fn iterate(&mut self, target: &Expr, iterable: &Expr, value: &Value) {
        let item = match value.shape() {
            Some(Shape::Mapping) => return,
            Some(Shape::Arguments) => value.with_shape(Shape::Hint),
            _ => value.clone(),
        };
        let gives_pairs = matches!(callee_name(iterable), Some("items" | "enumerate"));
        match target {
            Expr::Tuple(ast::ExprTuple { elts, .. }) if gives_pairs => {
                elts.iter()
                    .skip(1)
                    .for_each(|part| self.store_item(part, &item));
            }
            _ => self.store_item(target, &item),
        }
    }
}

/// What follows the type in `Annotated[...]`.
fn metadata(generic: &ast::ExprSubscript) -> &[Expr] {
    let arguments = generic.slice.as_tuple_expr();
    arguments
        .and_then(|all| all.elts.get(1..))
        .unwrap_or_default()
}

/// What the attribute `name` holds, if that is the annotations of its class or function.
fn annotations_in(name: &str) -> Option<Form> {
    Behavior::of_word(name).find_map(|(_, behavior)| {
        let (shape, is_raw) = match behavior {
            Behavior::RawMappingAttribute => (Shape::Mapping, true),
            Behavior::RawFieldsAttribute => (Shape::Holder, true),
            Behavior::FieldsAttribute => (Shape::Holder, false),
            _ => return None,
        };
        Some(Form::Annotations { shape, is_raw })
    })
}

/// Whether the nodes around a call await its result, or hand it to the event loop.
fn is_awaited(around: Path<'_, '_>) -> bool {
    let is_list = |node: &&AnyNodeRef| {
        node.is_arguments()
            || node.is_expr_starred()
            || node.is_expr_generator()
            || node.is_expr_list_comp()
    };
    match around.iter().find(|node| !is_list(node)) {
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
