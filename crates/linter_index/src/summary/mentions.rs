//! Where a file mentions each word, and in what role. Comments and prose do not count.

use linter_source::catalog::Word;
use ruff_python_ast::helpers::is_docstring_stmt;
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, Stmt};
use ruff_text_size::{Ranged, TextRange, TextSize};
use serde::{Deserialize, Serialize};

use crate::syntax::last_name;

/// How a word is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// `Order`
    Name,
    /// `models.Order`
    Attribute,
    /// `"Order"`, `"list[Order]"` or `"shop.Order"`
    String,
}

/// What the code does with a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// `from Order import Order`
    Imported,
    /// `def f(order: Order)`
    Annotation,
    /// `class Gift(Order)`
    Base,
    /// `Alias = Order`
    Assigned,
    /// `isinstance(value, Order)`
    Tested,
    /// `Order()`
    Called,
    /// `Order.objects`
    Owner,
    /// `register(Order)`, and any other use. Also `DEFAULT = Order()`, which makes a global of it.
    Value,
    /// `Order = value` and `models.Order = value`
    Stored,
}

const ROLES: u32 = Role::Stored as u32 + 1;

/// A set of pairs of a [`Form`] and a [`Role`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Uses(u32);

impl Uses {
    pub const ANY: Self = Self(u32::MAX);

    /// These roles, in any form.
    pub const fn roles(mut roles: &[Role]) -> Self {
        let mut bits = 0;
        while let [role, rest @ ..] = roles {
            (bits, roles) = (bits | 1 << *role as u32, rest);
        }
        Self(bits | bits << ROLES | bits << (2 * ROLES))
    }

    /// Those of these that have `form`.
    #[must_use]
    pub const fn only(self, form: Form) -> Self {
        Self(self.0 & ((1 << ROLES) - 1) << (form as u32 * ROLES))
    }

    #[must_use]
    pub const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[must_use]
    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// One place where a word is mentioned.
#[derive(Debug, Clone, Copy)]
pub struct Occurrence {
    pub(crate) word: Word,
    /// The word itself, also inside a string.
    pub range: TextRange,
    pub form: Form,
    pub role: Role,
}

impl Occurrence {
    pub fn uses(&self) -> Uses {
        Uses(1 << (self.form as u32 * ROLES + self.role as u32))
    }
}

/// In the order of the walk, which within a statement is not always that of the text.
pub(crate) fn collect(module: &[Stmt], text: &str) -> Vec<Occurrence> {
    let mut collector = Collector {
        text,
        role: Role::Value,
        depth: 0,
        found: Vec::new(),
    };
    collector.visit_body(module);
    collector.found
}

struct Collector<'a> {
    text: &'a str,
    /// The role of a name that stands here.
    role: Role,
    /// How many statements are around the walk.
    depth: usize,
    found: Vec<Occurrence>,
}

impl Collector<'_> {
    fn add(&mut self, word: Word, range: TextRange, form: Form, role: Role) {
        self.found.push(Occurrence {
            word,
            range,
            form,
            role,
        });
    }

    fn visit_as(&mut self, role: Role, expr: &Expr) {
        let outer = std::mem::replace(&mut self.role, role);
        self.visit_expr(expr);
        self.role = outer;
    }

    /// `role` holds for the last part of a dotted name.
    fn visit_head(&mut self, role: Role, expr: &Expr) {
        match expr {
            Expr::Name(name) if name.ctx.is_load() => {
                self.add(Word::of(&name.id), name.range, Form::Name, role);
            }
            Expr::Attribute(attribute) => {
                self.visit_head(Role::Owner, &attribute.value);
                let role = if attribute.ctx.is_store() {
                    Role::Stored
                } else {
                    role
                };
                self.add(
                    Word::of(&attribute.attr),
                    attribute.attr.range,
                    Form::Attribute,
                    role,
                );
            }
            Expr::Name(name) => self.add(Word::of(&name.id), name.range, Form::Name, Role::Stored),
            _ => self.visit_expr(expr),
        }
    }

    fn call(&mut self, call: &ast::ExprCall) {
        let makes_global = self.role == Role::Assigned && self.depth == 1;
        self.visit_head(
            if makes_global {
                Role::Value
            } else {
                Role::Called
            },
            &call.func,
        );
        let callee = last_name(&call.func);
        let is_test = matches!(callee, Some("isinstance" | "issubclass" | "super"));
        let role = if is_test { Role::Tested } else { Role::Value };
        call.arguments
            .args
            .iter()
            .for_each(|argument| self.visit_as(role, argument));
        for keyword in &call.arguments.keywords {
            // `patch.multiple(module, name=value)` takes its keywords as strings.
            if let Some(name) = keyword.arg.as_ref().filter(|_| callee == Some("multiple")) {
                self.add(Word::of(name), name.range, Form::String, role);
            }
            self.visit_as(role, &keyword.value);
        }
    }

    fn add_words(&mut self, range: TextRange, form: Form, role: Role) {
        let text = self.text.get(range.to_std_range()).unwrap_or_default();
        if form == Form::String && is_prose(text) {
            return;
        }
        for word in text
            .split(|letter| !is_in_word(letter))
            .filter(|word| !word.is_empty())
        {
            let start = TextSize::try_from(word.as_ptr().addr() - text.as_ptr().addr());
            let place = TextRange::at(
                range.start() + start.unwrap_or_default(),
                TextSize::of(word),
            );
            self.add(Word::of(word), place, form, role);
        }
    }

    fn import(&mut self, names: &[ast::Alias]) {
        for alias in names {
            if &alias.name == "*" {
                self.add(Word::STAR, alias.range, Form::Name, Role::Imported);
            }
            self.add_words(alias.name.range, Form::Name, Role::Imported);
        }
    }
}

fn is_in_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_' || !letter.is_ascii()
}

/// In a type or a path, no two words have just a space between them.
fn is_prose(text: &str) -> bool {
    let is_letter = |byte: &u8| byte.is_ascii_alphabetic();
    let mut triples = text.as_bytes().windows(3);
    !text.contains('[') && triples.any(|it| it[1] == b' ' && is_letter(&it[0]) && is_letter(&it[2]))
}

impl Visitor<'_> for Collector<'_> {
    fn visit_stmt(&mut self, statement: &Stmt) {
        self.depth += 1;
        match statement {
            _ if is_docstring_stmt(statement) => {}
            Stmt::Import(import) => self.import(&import.names),
            Stmt::ImportFrom(import) => {
                match &import.module {
                    Some(module) => self.add_words(module.range, Form::Name, Role::Imported),
                    None => self.add(Word::DOT, import.range, Form::Name, Role::Imported),
                }
                self.import(&import.names);
            }
            Stmt::ClassDef(class) => {
                class
                    .decorator_list
                    .iter()
                    .for_each(|it| self.visit_decorator(it));
                class
                    .type_params
                    .iter()
                    .for_each(|it| self.visit_type_params(it));
                let header = class.arguments.iter().flat_map(|it| it.iter_source_order());
                header.for_each(|argument| self.visit_as(Role::Base, argument.value()));
                self.visit_body(&class.body);
            }
            Stmt::Assign(assign) => {
                assign
                    .targets
                    .iter()
                    .for_each(|target| self.visit_expr(target));
                self.visit_as(Role::Assigned, &assign.value);
            }
            Stmt::AnnAssign(assign) => {
                self.visit_expr(&assign.target);
                self.visit_annotation(&assign.annotation);
                assign
                    .value
                    .iter()
                    .for_each(|value| self.visit_as(Role::Assigned, value));
            }
            _ => visitor::walk_stmt(self, statement),
        }
        self.depth -= 1;
    }

    fn visit_annotation(&mut self, annotation: &Expr) {
        self.visit_as(Role::Annotation, annotation);
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Name(_) | Expr::Attribute(_) => self.visit_head(self.role, expr),
            Expr::Call(call) => self.call(call),
            _ => visitor::walk_expr(self, expr),
        }
    }

    fn visit_string_literal(&mut self, literal: &ast::StringLiteral) {
        self.add_words(literal.content_range(), Form::String, self.role);
    }

    fn visit_interpolated_string_element(&mut self, element: &ast::InterpolatedStringElement) {
        match element {
            ast::InterpolatedStringElement::Literal(literal) => {
                self.add_words(literal.range(), Form::String, self.role);
            }
            _ => visitor::walk_interpolated_string_element(self, element),
        }
    }
}
