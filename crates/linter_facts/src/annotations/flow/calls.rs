//! Values that are passed to a function or a decorator.

use linter_index::libraries::{Behavior, LibraryName, Trait};
use linter_index::syntax::{defined_name, last_name, string_value};
use linter_index::{IndexedFile, Resolver, Target};
use ruff_python_ast::{self as ast, AnyNodeRef, Expr};
use ruff_text_size::{Ranged, TextRange};

use super::effect::{Action, Form, Member, Shape, Slot, Value};
use super::reader::Reader;
use super::reading_code::may_take;
use super::walk::{Path, Walk};

/// The keywords by which readers take their subject, as in `convert(data, type=User)`. Others are
/// options.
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

/// Functions whose result is followed further: `get_type_hints`, `fields`, `signature`, `wraps`.
const INTROSPECTION: &[Behavior] = &[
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
struct CallSite<'p, 'a> {
    callee: &'a Expr,
    slot: Slot,
    call: Option<&'a ast::ExprCall>,
    /// Starts with the call or the definition.
    path: Path<'p, 'a>,
}

impl CallSite<'_, '_> {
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
            .filter_map(|keyword| keyword.arg.as_deref())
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
                let before = all
                    .args
                    .iter()
                    .take_while(|other| other.start() < child.start());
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
                "__new__" if value.form == Form::Class => self.flow_to_parent(path, value),
                _ => {}
            }
        }
        let call_site = CallSite {
            callee: &call.func,
            slot,
            call: Some(call),
            path,
        };
        for result in self.pass(&call_site, value) {
            self.flow_to_parent(path, &result);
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
            let action = match target {
                Target::Class(holder)
                    if IndexedFile::new(self.db(), holder.file).is_first_party() =>
                {
                    Some(Action::Annotates {
                        holder,
                        is_result: false,
                    })
                }
                Target::Named(name) => LibraryName::of(&name)
                    .and_then(|name| Reader::of(&name))
                    .map(|reader| {
                        Action::Evaluates(Reader {
                            behavior: Behavior::Schema,
                            ..reader
                        })
                    }),
                _ => None,
            };
            if let Some(action) = action {
                self.note(action, &value.unsure(), generic);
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
            let call_site = CallSite {
                callee: &decorator.expression,
                slot: Slot::Position(0),
                call: None,
                path,
            };
            self.pass(&call_site, value);
        }
    }

    /// Records what the callee does with `value`, and gives what its result holds.
    fn pass(&mut self, call_site: &CallSite<'_, 'a>, value: &Value) -> Vec<Value> {
        let value = &if is_conditional(call_site.path) {
            value.unsure()
        } else {
            value.clone()
        };
        let is_instance_or_member = value.form == Form::Instance
            || (value.form == Form::Function && value.part.own != Member::Whole);
        if is_instance_or_member
            && !last_name(call_site.callee).is_none_or(|name| may_take(self.file, name))
        {
            return Vec::new();
        }
        // `isinstance(x, User)` reads no annotations.
        if value.shape().is_none()
            && matches!(
                last_name(call_site.callee),
                Some("isinstance" | "issubclass" | "super" | "hasattr")
            )
        {
            return Vec::new();
        }
        let targets = Resolver::new(self.db()).expression(self.file, call_site.callee);
        for target in &targets {
            let Target::Named(name) = target else {
                continue;
            };
            let known = LibraryName::of(name);
            let listed =
                || Reader::of_listed_function(name, &self.db().project().runtime_evaluated);
            if let Some(reader) = known.as_ref().and_then(Reader::of).or_else(listed) {
                self.evaluate(reader, known.as_ref(), call_site, value);
                return Vec::new();
            }
            let Some(known) = known else {
                continue;
            };
            let mut results =
                Vec::from_iter(self.probe_call(&known, call_site.path, &call_site.slot, value));
            if let Some(tool) = known.find(INTROSPECTION) {
                results.extend(self.apply(tool, call_site, value));
                return results;
            }
            if known.library.package == "builtins" {
                results.extend(self.apply_builtin(&known.name, call_site, value));
            }
            if !results.is_empty() {
                return results;
            }
        }
        targets
            .iter()
            .flat_map(|target| self.enter(target, &call_site.slot, value))
            .collect()
    }

    /// `name` is the table's name for `reader`. A reader from the settings has none.
    fn evaluate(
        &mut self,
        mut reader: Reader,
        name: Option<&LibraryName>,
        call_site: &CallSite<'_, 'a>,
        value: &Value,
    ) {
        let Some(value) = value.as_annotated() else {
            return;
        };
        let (library, name) = (reader.library, name.filter(|_| !reader.is_listed()));
        if let (Slot::Keyword(keyword), Some(name)) = (&call_site.slot, name) {
            let is_field = name.does(Behavior::FieldsAsKeywords) && !keyword.starts_with("__");
            if library.name_does(keyword, Behavior::ResponseKeyword) {
                reader.behavior = Behavior::Schema;
            } else if !is_field && !SUBJECT_KEYWORDS.contains(&keyword.as_str()) {
                return;
            }
        }
        if reader.behavior == Behavior::Signature
            && call_site
                .keywords()
                .any(|keyword| library.name_does(keyword, Behavior::ReplacesReturn))
        {
            reader.behavior = Behavior::Parameters;
        }
        // `register(int)` names the type itself, so no annotation is read.
        if let Some(hook) = name.filter(|name| name.name.contains("register"))
            && (hook.is_result
                || call_site.slot != Slot::Position(0)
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
        if reader.is_listed() && call_site.call.is_some() {
            parts.push(value.as_callee());
        }
        for part in parts.into_iter().flatten() {
            self.note(Action::Evaluates(reader), &part, call_site.place());
        }
    }

    /// `tool` is one of [`INTROSPECTION`].
    fn apply(
        &mut self,
        tool: Behavior,
        call_site: &CallSite<'_, 'a>,
        value: &Value,
    ) -> Option<Value> {
        let (subject, shape) = match tool {
            Behavior::Same => return Some(value.clone()),
            _ if call_site.slot != Slot::Position(0) && call_site.argument(0).is_some() => {
                return None;
            }
            Behavior::Record => {
                self.note(Action::MakesRecord, value, call_site.place());
                return Some(value.clone());
            }
            Behavior::Members => {
                self.flow_to_parent(call_site.path, &value.member(Member::AnyMethod)?.unsure());
                return (value.form == Form::Class).then(|| value.clone());
            }
            Behavior::Wraps => {
                self.wrap(call_site.path, value);
                return None;
            }
            Behavior::InspectsSignature => {
                let callee = value.as_callee()?;
                self.note(Action::Inspects, value, call_site.place());
                (callee, Shape::Holder)
            }
            Behavior::Fields => (value.as_annotated()?, Shape::Holder),
            _ => (value.as_annotated()?, Shape::Mapping),
        };
        let arguments = &call_site.call?.arguments;
        let is_false = |option: &ast::Keyword| {
            option
                .value
                .as_boolean_literal_expr()
                .is_some_and(|literal| !literal.value)
        };
        let is_raw =
            tool != Behavior::TypeHints && arguments.find_keyword("eval_str").is_none_or(is_false);
        if !is_raw {
            let is_plain = |keyword: &ast::Keyword| {
                matches!(keyword.arg.as_deref(), Some("eval_str" | "include_extras"))
            };
            let has_own_namespace =
                arguments.args.len() > 1 || !arguments.keywords.iter().all(is_plain);
            let subject = if has_own_namespace {
                &subject.unsure()
            } else {
                &subject
            };
            self.note(
                Action::Evaluates(Reader::python()),
                subject,
                call_site.place(),
            );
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
                .take_while(|decorator| decorator.start() < own.start());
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
        call_site: &CallSite<'_, 'a>,
        value: &Value,
    ) -> Option<Value> {
        let Slot::Position(position) = call_site.slot else {
            return None;
        };
        match (name, position, value.form) {
            ("type", 0, Form::Instance) => return Some(value.with_form(Form::Class)),
            ("type", 2, Form::Function) => {
                self.note(Action::BindsAsMethod, value, call_site.place())
            }
            ("setattr", 2, Form::Function) => self.bind_to(call_site.argument(0)?, value),
            ("getattr", 0, _) => match string_value(call_site.argument(1)?) {
                Some(attribute) => self.attribute(call_site.path, attribute, value),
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
                    Action::Evaluates(Reader::python()),
                    &value.unsure(),
                    call_site.place(),
                );
                return Some(value.with_form(Form::Annotations {
                    shape: Shape::Hint,
                    is_raw: false,
                }));
            }
            ("map", 1, _) => {
                let callee = call_site.call?.arguments.args.first()?;
                let each = CallSite {
                    callee,
                    slot: Slot::Position(0),
                    ..*call_site
                };
                return self.pass(&each, value).pop();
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
        .take_while(|node| defined_name(**node).is_none());
    own.any(|node| match node {
        AnyNodeRef::StmtIf(choice) => (choice.test.as_compare_expr())
            .is_none_or(|test| last_name(&test.left) != Some("__name__")),
        _ => node.is_stmt_try() || node.is_stmt_with() || node.is_expr_if() || node.is_stmt_match(),
    })
}
