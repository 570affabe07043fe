//! What depends on the values and the text of an enum's members.

use itertools::Itertools;
use linter_index::syntax::{each_expression, last_name};
use linter_index::{IndexedFile, READS};
use linter_semantic::types::Class;
use ruff_python_ast::helpers::map_callable;
use ruff_python_ast::{self as ast, AnyNodeRef, ConversionFlag, Expr};
use ruff_text_size::{Ranged, TextRange};

use crate::facts::{Evidence, Facts};

impl<'db> Facts<'db> {
    /// A member of `class`, or of a subclass, whose value comes from `auto()` or is not a string.
    pub fn generated_enum_value(self, class: Class<'db>) -> Option<Evidence> {
        self.family(class).into_iter().find_map(|class| {
            let defines = |name| {
                class
                    .member(name)
                    .is_some_and(|it| it.class.module().is_first_party())
            };
            let (module, syntax) = (class.module(), class.syntax());
            let values = syntax.body.iter().filter_map(|it| it.as_assign_stmt());
            let mut values = values.filter(|it| {
                it.targets
                    .iter()
                    .filter_map(last_name)
                    .all(|it| !it.starts_with('_'))
            });
            values.find_map(|member| {
                let what = match &*member.value {
                    Expr::Call(call)
                        if module.refers_to(&call.func, "enum.auto")
                            && !defines("_generate_next_value_") =>
                    {
                        "`auto()`, which gives `StrEnum` the name in place of a number"
                    }
                    Expr::NumberLiteral(_) | Expr::NoneLiteral(_) | Expr::BooleanLiteral(_)
                        if !defines("__new__") =>
                    {
                        "a value that is no string, which `StrEnum` rejects"
                    }
                    _ => return None,
                };
                Some(Evidence::new(
                    module.file(),
                    &*member.value,
                    format!("`{}` has {what}", class.name()),
                ))
            })
        })
    }

    /// Where the project turns a member of `class`, or of a subclass, into text by the `__str__`
    /// that it inherits from `Enum`.
    pub fn formatted_enum(self, class: Class<'db>) -> Option<Evidence> {
        let has_own_text = |class: &Class<'db>| {
            class
                .member("__str__")
                .is_some_and(|method| method.class.module().is_first_party())
        };
        self.family(class)
            .into_iter()
            .filter(|class| !has_own_text(class))
            .find_map(formatted_member)
    }

    fn family(self, class: Class<'db>) -> Vec<Class<'db>> {
        [class].into_iter().chain(self.subclasses(class)).collect()
    }
}

fn formatted_member(class: Class<'_>) -> Option<Evidence> {
    let definition = class.indexed()?;
    let references = definition.references(|_| READS).into_iter();
    let places = references
        .map(|(file, range)| (IndexedFile::new(definition.db(), file), range))
        .collect_vec();
    let near = [definition.file]
        .into_iter()
        .chain(places.iter().map(|(file, _)| *file))
        .unique()
        .collect_vec();
    // Other modules come by a member through an attribute or a function that is declared so.
    let carriers = places
        .iter()
        .filter_map(|&(file, range)| carrier(file, range))
        .unique()
        .collect_vec();
    let far = carriers
        .iter()
        .flat_map(|name| definition.file.neighbours_using(name, READS));
    near.iter().copied().chain(far).unique().find_map(|file| {
        let (parsed, mut formatted) = (file.parsed(), Vec::new());
        each_expression(parsed.suite(), |expr| {
            formatted.extend(turned_into_text(expr))
        });
        let is_carried = |expr| {
            last_name(map_callable(expr)).is_some_and(|name| carriers.iter().any(|it| it == name))
        };
        formatted
            .retain(|expr| !expr.is_literal_expr() && (near.contains(&file) || is_carried(expr)));
        let member = formatted.into_iter().find(|expr| {
            let kinds = Facts::at(file).module().type_of(*expr).alternatives();
            kinds.iter().any(|kind| kind.class() == Some(class))
        })?;
        let sentence = format!(
            "a member of `{}` is turned into text, which `StrEnum` changes to its value",
            class.name()
        );
        Some(Evidence::new(file.id(), member, sentence))
    })
}

/// The variable, or the function by its result, whose statement holds `range`.
fn carrier(file: IndexedFile<'_>, range: TextRange) -> Option<String> {
    let code = file.code();
    let name = match code
        .covering(file, range)
        .into_iter()
        .find(|node| node.is_statement())?
    {
        AnyNodeRef::StmtAnnAssign(field) => last_name(&field.target)?,
        AnyNodeRef::StmtAssign(field) => last_name(field.targets.first()?)?,
        AnyNodeRef::StmtFunctionDef(function) if function.parameters.end() < range.start() => {
            &function.name
        }
        _ => return None,
    };
    Some(name.to_owned())
}

/// The operands of `expr` that it calls `str` or `format` on.
fn turned_into_text(expr: &Expr) -> Vec<&Expr> {
    match expr {
        Expr::FString(text) => {
            let fields = text
                .value
                .elements()
                .filter_map(ast::InterpolatedStringElement::as_interpolation);
            let is_plain = |it: &&ast::InterpolatedElement| match it.conversion {
                ConversionFlag::None => it.debug_text.is_none(),
                conversion => conversion == ConversionFlag::Str,
            };
            fields.filter(is_plain).map(|it| &*it.expression).collect()
        }
        Expr::Call(call) if matches!(last_name(&call.func), Some("str" | "print" | "format")) => {
            let named = call.arguments.keywords.iter().map(|it| &it.value);
            call.arguments.args.iter().chain(named).collect()
        }
        Expr::BinOp(it)
            if it.op.is_mod()
                && it
                    .left
                    .as_string_literal_expr()
                    .is_some_and(|it| it.value.to_str().contains("%s")) =>
        {
            it.right
                .as_tuple_expr()
                .map_or_else(|| vec![&*it.right], |it| it.iter().collect())
        }
        _ => Vec::new(),
    }
}
