//! Values that are passed to a function or a decorator.

use ruff_python_ast::{self as ast, AnyNodeRef, Expr};
use ruff_text_size::{Ranged, TextRange};

use super::effect::{Act, Form, Member, Shape, Value};
use super::libraries::{self, Key, Reader, Role, Tool};
use super::queries::Slot;
use super::takers::may_take;
use super::walk::{Path, Walk};
use crate::facts::definition::defined_name;
use crate::facts::syntax::{last_name, string_value};
use crate::facts::targets::{Resolver, Target};

/// One argument of a call, or what a decorator is applied to.
struct Handover<'p, 'a> {
    callee: &'a Expr,
    slot: Slot,
    call: Option<&'a ast::ExprCall>,
    /// Starts with the call or the definition.
    path: Path<'p, 'a>,
}

impl Handover<'_, '_> {
    fn place(&self) -> TextRange {
        self.call.map_or(self.callee.range(), Ranged::range)
    }

    fn argument(&self, position: usize) -> Option<&Expr> {
        self.call?.arguments.args.get(position)
    }
}

impl<'a> Walk<'a> {
    /// `path` starts with an argument.
    pub(super) fn argument(&mut self, path: Path<'_, 'a>, value: &Value) {
        let (slot, path) = match path {
            [
                _,
                AnyNodeRef::Keyword(ast::Keyword {
                    arg: Some(name), ..
                }),
                _,
                rest @ ..,
            ] => (Slot::Keyword(name.id.clone()), rest),
            [child, AnyNodeRef::Arguments(all), rest @ ..] => {
                let before = all.args.iter().take_while(|it| it.start() < child.start());
                (Slot::Position(before.count()), rest)
            }
            _ => return,
        };
        let Some(AnyNodeRef::ExprCall(call)) = path.first() else {
            return;
        };
        if let Expr::Attribute(method) = &*call.func {
            match method.attr.as_str() {
                "append" | "add" | "insert" | "extend" | "update" | "setdefault" => {
                    self.store_in(&method.value, value, true);
                }
                // A metaclass makes the class from its namespace.
                "__new__" if value.form == Form::Class => self.rise(path, value),
                _ => {}
            }
        }
        let handover = Handover {
            callee: &call.func,
            slot,
            call: Some(call),
            path,
        };
        for result in self.hand_over(&handover, value) {
            self.rise(path, &result);
        }
    }

    /// The class `value` is an argument of `generic`. If that is a model, it becomes a field's type.
    pub(super) fn parameterize(&mut self, generic: &ast::ExprSubscript, value: &Value) {
        let is_standard = |name: &str| {
            name.starts_with(char::is_lowercase)
                || ruff_python_stdlib::typing::is_standard_library_generic_member(name)
        };
        if last_name(&generic.value).is_none_or(is_standard) {
            return;
        }
        for target in Resolver::new(self.db).expression(self.module, &generic.value) {
            let act = match target {
                Target::Class(holder) if holder.module(self.db).is_first_party() => {
                    Some(Act::Annotates {
                        holder,
                        is_result: false,
                    })
                }
                Target::Named(name) => Key::of(&name).reader().map(|it| {
                    Act::Evaluates(Reader {
                        role: Role::Schema,
                        ..it
                    })
                }),
                _ => None,
            };
            if let Some(act) = act {
                self.note(act, &value.unsure(), generic);
            }
        }
    }

    /// Applies `decorators` to `value`. `path` starts with their `def` or `class`.
    pub(super) fn decorate(
        &mut self,
        decorators: &'a [ast::Decorator],
        path: Path<'_, 'a>,
        value: &Value,
    ) {
        for decorator in decorators {
            let handover = Handover {
                callee: &decorator.expression,
                slot: Slot::Position(0),
                call: None,
                path,
            };
            self.hand_over(&handover, value);
        }
    }

    /// Notes what the callee does with `value`, and gives what its result holds.
    fn hand_over(&mut self, handover: &Handover<'_, 'a>, value: &Value) -> Vec<Value> {
        let value = &if is_conditional(handover.path) {
            value.unsure()
        } else {
            value.clone()
        };
        let is_common = value.form == Form::Instance
            || (value.form == Form::Function && value.part.own != Member::Whole);
        if is_common && !last_name(handover.callee).is_none_or(|it| may_take(self.db, it)) {
            return Vec::new();
        }
        // Nothing is asked of a class by a test for it.
        if value.shape().is_none()
            && matches!(
                last_name(handover.callee),
                Some("isinstance" | "issubclass" | "super" | "hasattr")
            )
        {
            return Vec::new();
        }
        let targets = Resolver::new(self.db).expression(self.module, handover.callee);
        for target in &targets {
            let Target::Named(name) = target else {
                continue;
            };
            let key = Key::of(name);
            let listed = || libraries::listed_function(&self.db.project().runtime_evaluated, name);
            if let Some(reader) = key.reader().or_else(listed) {
                self.evaluate(reader, &key, handover, value);
                return Vec::new();
            }
            let mut results =
                Vec::from_iter(self.probe_call(&key, handover.path, &handover.slot, value));
            if let Some(tool) = key.tool() {
                results.extend(self.apply(tool, handover, value));
                return results;
            }
            if key.package == "builtins" {
                results.extend(self.apply_builtin(&key.name, handover, value));
            }
            if !results.is_empty() {
                return results;
            }
        }
        targets
            .iter()
            .flat_map(|it| self.enter(it, &handover.slot, value))
            .collect()
    }

    fn evaluate(
        &mut self,
        mut reader: Reader,
        key: &Key<'_>,
        handover: &Handover<'_, 'a>,
        value: &Value,
    ) {
        let Some(value) = value.as_annotated() else {
            return;
        };
        let is_function = value.form == Form::Function;
        let is_hook = key.name.contains("register");
        // `register(int)` names the type itself, so no annotation is read.
        let names_type = key.is_result || handover.slot != Slot::Position(0);
        let takes_instances = matches!(reader.package, "cattrs" | "typeguard" | Reader::SETTINGS);
        if let Slot::Keyword(keyword) = &handover.slot {
            let is_field = key.name == "create_model" && !keyword.starts_with("__");
            if matches!(
                keyword.as_str(),
                "response_model" | "responses" | "response"
            ) {
                reader.role = Role::Schema;
            } else if !is_field
                && reader.package != Reader::SETTINGS
                && !libraries::SUBJECT_KEYWORDS.contains(&keyword.as_str())
            {
                return;
            }
        }
        // Only the parameters are read of a route that names its response.
        if reader.role == Role::Signature && self.text(handover.place()).contains("response_model=")
        {
            reader.role = Role::Parameters;
        }
        let mut parts = Vec::new();
        match reader.role {
            _ if is_hook && reader.package != Reader::SETTINGS && (names_type || !is_function) => {}
            Role::Model | Role::Schema | Role::Hints
                if value.form == Form::Instance && !takes_instances => {}
            Role::Model | Role::Schema | Role::Hints => parts.push(value.clone()),
            Role::Signature | Role::Parameters | Role::Return => parts.extend(value.as_callee()),
            Role::Checker => parts.extend(
                [value.clone()]
                    .into_iter()
                    .chain(value.member(Member::AnyMethod)),
            ),
        }
        if reader.package == Reader::SETTINGS && handover.call.is_some() {
            parts.extend(value.as_callee());
        }
        for part in parts {
            self.note(Act::Evaluates(reader), &part, handover.place());
        }
    }

    fn apply(&mut self, tool: Tool, handover: &Handover<'_, 'a>, value: &Value) -> Option<Value> {
        let (subject, shape) = match tool {
            Tool::Same => return Some(value.clone()),
            _ if !matches!(&handover.slot, Slot::Position(0)) && handover.argument(0).is_some() => {
                return None;
            }
            Tool::Record => {
                self.note(Act::MakesRecord, value, handover.place());
                return Some(value.clone());
            }
            Tool::Members => {
                self.rise(handover.path, &value.member(Member::AnyMethod)?.unsure());
                return (value.form == Form::Class).then(|| value.clone());
            }
            Tool::Wraps => {
                self.wrap(handover.path, value);
                return None;
            }
            Tool::Signature => (value.as_callee()?, Shape::Holder),
            Tool::TypeHints => (value.as_annotated()?, Shape::Mapping),
            Tool::Annotations(shape) => (value.as_annotated()?, shape),
        };
        if tool == Tool::Signature {
            self.note(Act::Inspects, value, handover.place());
        }
        let arguments = &handover.call?.arguments;
        let option = arguments.find_keyword("eval_str").map(|it| &it.value);
        let is_raw = tool != Tool::TypeHints && option.is_none_or(|it| self.text(it) == "False");
        if !is_raw {
            let is_plain = |it: &ast::Keyword| {
                matches!(it.arg.as_deref(), Some("eval_str" | "include_extras"))
            };
            let has_own_names =
                arguments.args.len() > 1 || !arguments.keywords.iter().all(is_plain);
            let subject = if has_own_names {
                subject.unsure()
            } else {
                subject.clone()
            };
            self.note(Act::Evaluates(Reader::HINTS), &subject, handover.place());
        }
        Some(subject.with_form(Form::Annotations { shape, is_raw }))
    }

    /// Under `@wraps(value)` a function takes on the annotations of `value`.
    fn wrap(&mut self, path: Path<'_, 'a>, value: &Value) {
        if let [
            _,
            AnyNodeRef::Decorator(own),
            AnyNodeRef::StmtFunctionDef(wrapper),
            ..,
        ] = path
        {
            let above = wrapper
                .decorator_list
                .iter()
                .take_while(|it| it.start() < own.start());
            self.decorate(&wrapper.decorator_list[..above.count()], &path[2..], value);
            let name = ast::ExprName {
                node_index: ast::AtomicNodeIndex::NONE,
                range: wrapper.name.range,
                id: wrapper.name.id.clone(),
                ctx: ast::ExprContext::Store,
            };
            self.store_item(&name.into(), value);
        }
    }

    fn apply_builtin(
        &mut self,
        name: &str,
        handover: &Handover<'_, 'a>,
        value: &Value,
    ) -> Option<Value> {
        let Slot::Position(position) = handover.slot else {
            return None;
        };
        match (name, position, value.form) {
            ("type", 0, Form::Instance) => return Some(value.with_form(Form::Class)),
            ("type", 2, Form::Function) => self.note(Act::BindsAsMethod, value, handover.place()),
            ("setattr", 2, Form::Function) => self.bind_to(handover.argument(0)?, value),
            ("getattr", 0, _) => match string_value(handover.argument(1)?) {
                Some(attribute) => self.attribute(handover.path, attribute, value),
                None if value.shape().is_none() => return value.unsure().member(Member::AnyMethod),
                None => {}
            },
            (
                "eval",
                0,
                Form::Annotations {
                    shape: Shape::Hint, ..
                },
            ) => {
                self.note(
                    Act::Evaluates(Reader::HINTS),
                    &value.unsure(),
                    handover.place(),
                );
                return Some(value.with_form(Form::Annotations {
                    shape: Shape::Hint,
                    is_raw: false,
                }));
            }
            ("map", 1, _) => {
                let callee = handover.call?.arguments.args.first()?;
                let each = Handover {
                    callee,
                    slot: Slot::Position(0),
                    ..*handover
                };
                return self.hand_over(&each, value).pop();
            }
            _ => {}
        }
        None
    }

    /// Notes if `annotation`, which `value` is given under, asks for a coroutine function.
    pub(super) fn expect_coroutine(&mut self, annotation: &Expr, value: &Value) {
        if value.form == Form::Function
            && super::probes::asks_for_coroutine(self.module, annotation, 2)
        {
            self.note(Act::Awaits, value, annotation);
        }
    }
}

/// Whether a failure of the call that `path` starts with may be avoided or caught.
fn is_conditional(path: Path<'_, '_>) -> bool {
    let mut own = path
        .iter()
        .skip(1)
        .take_while(|it| defined_name(**it).is_none());
    own.any(|node| match node {
        AnyNodeRef::StmtIf(choice) => {
            (choice.test.as_compare_expr()).is_none_or(|it| last_name(&it.left) != Some("__name__"))
        }
        _ => node.is_stmt_try() || node.is_stmt_with() || node.is_expr_if() || node.is_stmt_match(),
    })
}
