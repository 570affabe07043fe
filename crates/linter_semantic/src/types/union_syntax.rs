//! Unions as an annotation writes them. In a [`Type`], a member that another covers is gone.

use itertools::Itertools;
use ruff_python_ast::Expr;
use ruff_text_size::{Ranged, TextRange};
use ty_python_semantic::{HasType, SemanticModel};

use super::tree::{Kind, Type};
use crate::module::Module;
use crate::names::{Scope, subscript_arguments};

/// A union in an annotation, spelled with `|`, `Union`, `Optional` or `Literal`, in quotes or not.
pub struct WrittenUnion<'db> {
    module: Module<'db>,
    root: Node<'db>,
}

struct Node<'db> {
    range: TextRange,
    form: Form<'db>,
}

enum Form<'db> {
    Member(Type<'db>),
    Pipe(Vec<Node<'db>>),
    Union(Vec<Node<'db>>),
    Literal(Vec<Node<'db>>),
    /// The member, then the `None` that the word `Optional` stands for.
    Optional(Vec<Node<'db>>),
    Quoted(Box<Node<'db>>),
}

impl<'db> Module<'db> {
    /// An annotation of this module as a union, which may have just one member.
    pub fn written_union(self, annotation: &Expr) -> Option<WrittenUnion<'db>> {
        let root = Reader::of(self, annotation)?.read(&self.model(), annotation);
        Some(WrittenUnion { module: self, root })
    }

    /// The unions at any depth of an annotation of this module that have several members besides
    /// `None`. For the others no type is inferred.
    pub fn written_unions(self, annotation: &Expr) -> Vec<WrittenUnion<'db>> {
        let mut found = Vec::new();
        if let Some(reader) = Reader::of(self, annotation) {
            reader.search(&self.model(), annotation, &mut found);
        }
        (found
            .into_iter()
            .map(|root| WrittenUnion { module: self, root }))
        .collect()
    }
}

impl Ranged for WrittenUnion<'_> {
    fn range(&self) -> TextRange {
        self.root.range
    }
}

impl<'db> WrittenUnion<'db> {
    /// Its members in source order, each with its place. An alias is one member, and so is `float`.
    pub fn members(&self) -> Vec<(TextRange, Type<'db>)> {
        self.root.members()
    }

    /// Its text without the members at `dropped`, if what is left can be written the same way.
    /// Comments between the members are lost.
    pub fn without(&self, dropped: &[TextRange]) -> Option<String> {
        let text = self.root.without(&self.module.source(), dropped)?;
        (!text.is_empty()).then_some(text)
    }
}

impl<'db> Node<'db> {
    fn members(&self) -> Vec<(TextRange, Type<'db>)> {
        match &self.form {
            Form::Member(of) => vec![(self.range, of.clone())],
            Form::Quoted(inner) => inner.members(),
            Form::Pipe(parts)
            | Form::Union(parts)
            | Form::Literal(parts)
            | Form::Optional(parts) => parts.iter().flat_map(Self::members).collect(),
        }
    }

    /// The text is empty if no member is left.
    fn without(&self, source: &str, dropped: &[TextRange]) -> Option<String> {
        let text = |range: TextRange| source.get(range.to_std_range());
        let own = text(self.range)?;
        if !dropped.iter().any(|it| self.range.contains_range(*it)) {
            return Some(own.to_owned());
        }
        let kept = |parts: &[Self]| -> Option<Vec<String>> {
            let all = parts.iter().map(|it| it.without(source, dropped));
            all.filter(|it| it.as_ref().is_none_or(|it| !it.is_empty()))
                .collect()
        };
        let subscript =
            |parts: &[String]| Some(format!("{}[{}]", own.split_once('[')?.0, parts.join(", ")));
        match &self.form {
            Form::Member(_) => Some(String::new()),
            Form::Quoted(inner) => match inner.without(source, dropped)? {
                rest if rest.is_empty() => Some(rest),
                rest => Some(own.replacen(text(inner.range)?, &rest, 1)),
            },
            Form::Pipe(parts) => {
                // At run time, `|` takes a string only beside some of `typing`'s own forms.
                let kept = kept(parts)?;
                let is_quoted = |it: &String| it.starts_with(['"', '\'']);
                (kept.len() < 2 || !kept.iter().any(is_quoted)).then(|| kept.join(" | "))
            }
            Form::Union(parts) => match &kept(parts)?[..] {
                few @ ([] | [_]) => Some(few.concat()),
                many => subscript(many),
            },
            Form::Literal(parts) => match &kept(parts)?[..] {
                [] => Some(String::new()),
                some => subscript(some),
            },
            Form::Optional(parts) => {
                let (member, none) = parts.iter().collect_tuple()?;
                match (
                    member.without(source, dropped)?,
                    dropped.contains(&none.range),
                ) {
                    (rest, true) => Some(rest),
                    (rest, false) if rest.is_empty() => Some("None".to_owned()),
                    (rest, false) => subscript(&[rest]),
                }
            }
        }
    }
}

struct Reader<'db> {
    scope: Scope<'db>,
}

impl<'db> Reader<'db> {
    fn of(module: Module<'db>, annotation: &Expr) -> Option<Self> {
        let scope = module.scope_of(annotation)?;
        (!scope.has_long_chain()).then_some(Self { scope })
    }

    fn is_form(&self, expr: &Expr, qualified_name: &str) -> bool {
        (expr.as_subscript_expr()).is_some_and(|it| {
            self.scope
                .resolve(&it.value)
                .iter()
                .any(|it| it.is(qualified_name))
        })
    }

    /// The members of `expr`, with any unions among them taken apart too.
    fn operands<'ast>(&self, expr: &'ast Expr) -> Vec<&'ast Expr> {
        let direct = match expr {
            Expr::BinOp(it) if it.op.is_bit_or() => vec![&*it.left, &*it.right],
            _ if self.is_form(expr, "typing.Union") || self.is_form(expr, "typing.Optional") => {
                subscript_arguments(expr).iter().collect()
            }
            _ => return vec![expr],
        };
        direct
            .into_iter()
            .flat_map(|it| self.operands(it))
            .collect()
    }

    fn search(&self, model: &SemanticModel<'db>, expr: &Expr, found: &mut Vec<Node<'db>>) {
        let operands = self.operands(expr);
        let is_union = operands
            .iter()
            .filter(|it| !it.is_none_literal_expr())
            .count()
            > 1;
        if is_union {
            found.push(self.read(model, expr));
        }
        for operand in operands {
            let inner = match operand {
                Expr::StringLiteral(it) if !is_union && it.value.to_str().contains(['|', ',']) => {
                    if let Some((parsed, model)) = model.enter_string_annotation(it) {
                        self.search(&model, parsed.expr(), found);
                    }
                    &[]
                }
                Expr::List(parameters) => &parameters.elts[..],
                _ if self.is_form(operand, "typing.Literal") => &[],
                _ if self.is_form(operand, "typing.Annotated") => {
                    subscript_arguments(operand).get(..1).unwrap_or_default()
                }
                _ => subscript_arguments(operand),
            };
            inner.iter().for_each(|it| self.search(model, it, found));
        }
    }

    fn read(&self, model: &SemanticModel<'db>, expr: &Expr) -> Node<'db> {
        let module = self.scope.module;
        let arguments = subscript_arguments(expr).iter();
        let form = match expr {
            Expr::BinOp(it) if it.op.is_bit_or() => Form::Pipe(vec![
                self.read(model, &it.left),
                self.read(model, &it.right),
            ]),
            Expr::StringLiteral(it) => match model.enter_string_annotation(it) {
                Some((parsed, model)) => Form::Quoted(Box::new(self.read(&model, parsed.expr()))),
                None => Form::Member(Type::unknown(module)),
            },
            _ if self.is_form(expr, "typing.Union") => {
                Form::Union(arguments.map(|it| self.read(model, it)).collect())
            }
            _ if self.is_form(expr, "typing.Literal") => {
                Form::Literal(arguments.map(|it| self.member(model, it)).collect())
            }
            Expr::Subscript(it) if self.is_form(expr, "typing.Optional") => {
                let none = Node {
                    range: it.value.range(),
                    form: Form::Member(Type::new(module, Kind::None)),
                };
                Form::Optional(vec![self.read(model, &it.slice), none])
            }
            _ => return self.member(model, expr),
        };
        Node {
            range: expr.range(),
            form,
        }
    }

    fn member(&self, model: &SemanticModel<'db>, expr: &Expr) -> Node<'db> {
        let of = expr.inferred_type(model).map(|it| self.scope.convert(it));
        let of = of.unwrap_or_else(|| Type::unknown(self.scope.module));
        // The value of an alias is inferred as a value, in which a class stands for its instances.
        let of = match of.kind() {
            Kind::ClassObject {
                instance,
                exact: true,
            } => instance.clone(),
            _ => of,
        };
        Node {
            range: expr.range(),
            form: Form::Member(of),
        }
    }
}
