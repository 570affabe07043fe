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
        self.with_subclasses(class).into_iter().find_map(|class| {
            let defines = |name| {
                class
                    .member(name)
                    .is_some_and(|member| member.class.module().is_first_party())
            };
            let (module, syntax) = (class.module(), class.syntax());
            let values = syntax
                .body
                .iter()
                .filter_map(|statement| statement.as_assign_stmt());
            let mut values = values.filter(|assign| {
                assign
                    .targets
                    .iter()
                    .filter_map(last_name)
                    .all(|name| !name.starts_with('_'))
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
        self.with_subclasses(class)
            .into_iter()
            .filter(|class| !has_own_text(class))
            .find_map(formatted_member)
    }

    fn with_subclasses(self, class: Class<'db>) -> Vec<Class<'db>> {
        [class].into_iter().chain(self.subclasses(class)).collect()
    }
}

fn formatted_member(class: Class<'_>) -> Option<Evidence> {
    let definition = class.indexed()?;
    let references = definition.references(|_| READS).into_iter();
    let places = references
        .map(|(file, range)| (IndexedFile::new(definition.db(), file), range))
        .collect_vec();
    let direct_users = [definition.file]
        .into_iter()
        .chain(places.iter().map(|(file, _)| *file))
        .unique()
        .collect_vec();
    // A module that never names `Color` can get a member from `color: Color` or
    // `def pick() -> Color`.
    let providers = places
        .iter()
        .filter_map(|&(file, range)| provider(file, range))
        .unique()
        .collect_vec();
    let indirect_users = providers
        .iter()
        .flat_map(|name| definition.file.neighbours_using(name, READS));
    direct_users
        .iter()
        .copied()
        .chain(indirect_users)
        .unique()
        .find_map(|file| {
            let (parsed, mut formatted) = (file.parsed(), Vec::new());
            each_expression(parsed.suite(), |expr| {
                formatted.extend(turned_into_text(expr))
            });
            let is_provided = |expr| {
                last_name(map_callable(expr))
                    .is_some_and(|name| providers.iter().any(|provider| provider == name))
            };
            formatted.retain(|expr| {
                !expr.is_literal_expr() && (direct_users.contains(&file) || is_provided(expr))
            });
            let member = formatted.into_iter().find(|expr| {
                let types = Facts::at(file).module().type_of(*expr).alternatives();
                types.iter().any(|ty| ty.class() == Some(class))
            })?;
            let sentence = format!(
                "a member of `{}` is turned into text, which `StrEnum` changes to its value",
                class.name()
            );
            Some(Evidence::new(file.id(), member, sentence))
        })
}

/// The name of the variable whose statement holds `range`, or of the function that has it as its
/// return annotation.
fn provider(file: IndexedFile<'_>, range: TextRange) -> Option<String> {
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
            let is_plain = |field: &&ast::InterpolatedElement| match field.conversion {
                ConversionFlag::None => field.debug_text.is_none(),
                conversion => conversion == ConversionFlag::Str,
            };
            fields
                .filter(is_plain)
                .map(|field| &*field.expression)
                .collect()
        }
        Expr::Call(call) if matches!(last_name(&call.func), Some("str" | "print" | "format")) => {
            let named = call.arguments.keywords.iter().map(|keyword| &keyword.value);
            call.arguments.args.iter().chain(named).collect()
        }
        Expr::BinOp(binary)
            if binary.op.is_mod()
                && binary
                    .left
                    .as_string_literal_expr()
                    .is_some_and(|template| template.value.to_str().contains("%s")) =>
        {
            binary
                .right
                .as_tuple_expr()
                .map_or_else(|| vec![&*binary.right], |tuple| tuple.iter().collect())
        }
        _ => Vec::new(),
    }
}
