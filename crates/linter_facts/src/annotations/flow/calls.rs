//! Values that are passed to a function or a decorator.

use linter_index::libraries::{Behavior, LibraryName, Trait};
use linter_index::syntax::{defined_name, last_name, string_value};
use linter_index::{IndexedFile, Resolver, Target};
use ruff_python_ast::{self as ast, AnyNodeRef, Expr};
use ruff_text_size::{Ranged, TextRange};

use super::effect::{Act, Form, Member, Shape, Slot, Value};
use super::reader::Reader;
use super::reading_code::may_take;
use super::walk::{Path, Walk};

/// The keywords under which readers take what they read. Under others they take options.
const SUBJECT_KEYWORDS: &[&str] = &[
    "type",
    "type_",
    "cl",
    "cls",
    "data_class",
    "unstructure_as",
    "expected_type",
    "obj",
    "func",
    "function",
    "endpoint",
    "dependency",
    "callback",
    "resolver",
];

/// What gives something for a class or function, apart from evaluating its annotations.
const TOOLS: &[Behavior] = &[
    Behavior::TypeHints,
    Behavior::Annotations,
    Behavior::Fields,
    Behavior::InspectsSignature,
    Behavior::Same,
    Behavior::Record,
    Behavior::Wraps,
    Behavior::Members,
];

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

    /// The names of the keywords in the call, or in the decorator's own call.
    fn keywords(&self) -> impl Iterator<Item = &str> {
        let call = self.call.or(self.callee.as_call_expr());
        call.into_iter()
            .flat_map(|call| &call.arguments.keywords)
            .filter_map(|it| it.arg.as_deref())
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
                    self.store_in(&method.value, value);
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
        for target in Resolver::new(self.db()).expression(self.file, &generic.value) {
            let act = match target {
                Target::Class(holder)
                    if IndexedFile::new(self.db(), holder.file).is_first_party() =>
                {
                    Some(Act::Annotates {
                        holder,
                        is_result: false,
                    })
                }
                Target::Named(name) => LibraryName::of(&name)
                    .and_then(|name| Reader::of(&name))
                    .map(|reader| {
                        Act::Evaluates(Reader {
                            behavior: Behavior::Schema,
                            ..reader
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
        if is_common && !last_name(handover.callee).is_none_or(|name| may_take(self.file, name)) {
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
        let targets = Resolver::new(self.db()).expression(self.file, handover.callee);
        for target in &targets {
            let Target::Named(name) = target else {
                continue;
            };
            let known = LibraryName::of(name);
            let listed =
                || Reader::of_listed_function(name, &self.db().project().runtime_evaluated);
            if let Some(reader) = known.as_ref().and_then(Reader::of).or_else(listed) {
                self.evaluate(reader, known.as_ref(), handover, value);
                return Vec::new();
            }
            let Some(known) = known else {
                continue;
            };
            let mut results =
                Vec::from_iter(self.probe_call(&known, handover.path, &handover.slot, value));
            if let Some(tool) = known.find(TOOLS) {
                results.extend(self.apply(tool, handover, value));
                return results;
            }
            if known.library.package == "builtins" {
                results.extend(self.apply_builtin(&known.name, handover, value));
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

    /// `name` is the table's name for `reader`. What the settings list has none.
    fn evaluate(
        &mut self,
        mut reader: Reader,
        name: Option<&LibraryName>,
        handover: &Handover<'_, 'a>,
        value: &Value,
    ) {
        let Some(value) = value.as_annotated() else {
            return;
        };
        let (library, name) = (reader.library, name.filter(|_| !reader.is_listed()));
        if let (Slot::Keyword(keyword), Some(name)) = (&handover.slot, name) {
            let is_field = name.does(Behavior::FieldsAsKeywords) && !keyword.starts_with("__");
            if library.name_does(keyword, Behavior::ResponseKeyword) {
                reader.behavior = Behavior::Schema;
            } else if !is_field && !SUBJECT_KEYWORDS.contains(&keyword.as_str()) {
                return;
            }
        }
        if reader.behavior == Behavior::Signature
            && handover
                .keywords()
                .any(|keyword| library.name_does(keyword, Behavior::ReplacesReturn))
        {
            reader.behavior = Behavior::Parameters;
        }
        // `register(int)` names the type itself, so no annotation is read.
        if let Some(hook) = name.filter(|name| name.name.contains("register"))
            && (hook.is_result
                || handover.slot != Slot::Position(0)
                || value.form != Form::Function)
        {
            return;
        }
        let mut parts = match reader.behavior {
            Behavior::Signature | Behavior::Parameters | Behavior::Return => {
                vec![value.as_callee()]
            }
            Behavior::Checker => vec![Some(value.clone()), value.member(Member::AnyMethod)],
            _ if value.form == Form::Instance && !reader.has(Trait::TakesInstances) => Vec::new(),
            _ => vec![Some(value.clone())],
        };
        if reader.is_listed() && handover.call.is_some() {
            parts.push(value.as_callee());
        }
        for part in parts.into_iter().flatten() {
            self.note(Act::Evaluates(reader), &part, handover.place());
        }
    }

    /// `tool` is one of [`TOOLS`].
    fn apply(
        &mut self,
        tool: Behavior,
        handover: &Handover<'_, 'a>,
        value: &Value,
    ) -> Option<Value> {
        let (subject, shape) = match tool {
            Behavior::Same => return Some(value.clone()),
            _ if handover.slot != Slot::Position(0) && handover.argument(0).is_some() => {
                return None;
            }
            Behavior::Record => {
                self.note(Act::MakesRecord, value, handover.place());
                return Some(value.clone());
            }
            Behavior::Members => {
                self.rise(handover.path, &value.member(Member::AnyMethod)?.unsure());
                return (value.form == Form::Class).then(|| value.clone());
            }
            Behavior::Wraps => {
                self.wrap(handover.path, value);
                return None;
            }
            Behavior::InspectsSignature => {
                let callee = value.as_callee()?;
                self.note(Act::Inspects, value, handover.place());
                (callee, Shape::Holder)
            }
            Behavior::Fields => (value.as_annotated()?, Shape::Holder),
            _ => (value.as_annotated()?, Shape::Mapping),
        };
        let arguments = &handover.call?.arguments;
        let is_false = |option: &ast::Keyword| {
            option
                .value
                .as_boolean_literal_expr()
                .is_some_and(|it| !it.value)
        };
        let is_raw =
            tool != Behavior::TypeHints && arguments.find_keyword("eval_str").is_none_or(is_false);
        if !is_raw {
            let is_plain = |keyword: &ast::Keyword| {
                matches!(keyword.arg.as_deref(), Some("eval_str" | "include_extras"))
            };
            let has_own_names =
                arguments.args.len() > 1 || !arguments.keywords.iter().all(is_plain);
            let subject = if has_own_names {
                &subject.unsure()
            } else {
                &subject
            };
            self.note(Act::Evaluates(Reader::python()), subject, handover.place());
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
                    Act::Evaluates(Reader::python()),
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
