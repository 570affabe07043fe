//! Places where a value is turned into text: f-strings, `str`, `format` and `%`.

use linter_plugin::facts::syntax::last_name;
use linter_plugin::literal::cformat::{CFormatPart, CFormatQuantity, CFormatSpec, CFormatString};
use linter_plugin::literal::format::{
    FieldName, FieldType, FormatPart, FormatString, FromTemplate,
};
use linter_plugin::prelude::*;

/// The kinds of expression whose type a rule about formatting may want.
pub(crate) const FORMATTED_KINDS: &[NodeKind] = &[
    NodeKind::ExprName,
    NodeKind::ExprAttribute,
    NodeKind::ExprCall,
    NodeKind::ExprSubscript,
    NodeKind::ExprAwait,
    NodeKind::ExprNamed,
    NodeKind::ExprIf,
    NodeKind::ExprBoolOp,
    NodeKind::ExprBinOp,
    NodeKind::ExprBytesLiteral,
    NodeKind::ExprGenerator,
];

pub(crate) struct Formatted<'a> {
    pub(crate) value: &'a Expr,
    /// Whether the code asks for its `repr`, with `!r`, `%r` or `{value=}`.
    pub(crate) is_repr: bool,
    /// The call, if it is `str(value)`.
    pub(crate) conversion: Option<&'a ast::ExprCall>,
}

impl<'a> Formatted<'a> {
    /// How `node`, which is the current one, is formatted.
    pub(crate) fn of(context: &Context<'a>, node: AnyNodeRef<'_>) -> Option<Self> {
        let module = context.module();
        let is_it = |it: &Expr| it.range() == node.range();
        let mut ancestors = context.ancestors();
        match ancestors.next()? {
            AnyNodeRef::InterpolatedElement(field) if !ancestors.next()?.is_t_string() => {
                let is_repr = match field.conversion {
                    ast::ConversionFlag::Repr | ast::ConversionFlag::Ascii => true,
                    ast::ConversionFlag::Str => false,
                    ast::ConversionFlag::None => {
                        field.debug_text.is_some() && field.format_spec.is_none()
                    }
                };
                Self::new(&field.expression, is_repr)
            }
            AnyNodeRef::Arguments(arguments) => {
                let call = ancestors.next()?.expr_call()?;
                let (index, value) = arguments.args.iter().enumerate().find(|it| is_it(it.1))?;
                if arguments.args.iter().take(index).any(Expr::is_starred_expr) {
                    return None;
                }
                match template_of(module, call) {
                    Some(template) => {
                        Self::new(value, in_braces(&template, &FieldType::Index(index))?)
                    }
                    None if index == 0 => Self::by_builtin(module, call, value),
                    None => None,
                }
            }
            AnyNodeRef::Keyword(keyword) => {
                let template = template_of(module, ancestors.nth(1)?.expr_call()?)?;
                let field = FieldType::Keyword(keyword.arg.as_ref()?.to_string());
                Self::new(&keyword.value, in_braces(&template, &field)?)
            }
            AnyNodeRef::ExprBinOp(operation) if is_it(&operation.right) => {
                match &percent_fields(module, operation)?[..] {
                    [only] if only.mapping_key.is_none() => {
                        Self::by_percent(&operation.right, only)
                    }
                    _ => None,
                }
            }
            AnyNodeRef::ExprTuple(tuple) => {
                let fields = percent_fields(module, ancestors.next()?.expr_bin_op()?)?;
                let mut pairs = tuple
                    .iter()
                    .take_while(|it| !it.is_starred_expr())
                    .zip(&fields);
                let (value, field) = pairs.find(|it| is_it(it.0))?;
                Self::by_percent(value, field)
            }
            AnyNodeRef::ExprDict(dict) => {
                let fields = percent_fields(module, ancestors.next()?.expr_bin_op()?)?;
                let item = dict.iter().find(|it| is_it(&it.value))?;
                let key = item.key.as_ref()?.as_string_literal_expr()?.value.to_str();
                let field = fields
                    .iter()
                    .find(|it| it.mapping_key.as_deref() == Some(key))?;
                Self::by_percent(&item.value, field)
            }
            _ => None,
        }
    }

    /// Like [`of`](Self::of), unless the code asks for the `repr`.
    pub(crate) fn plainly(context: &Context<'a>, node: AnyNodeRef<'_>) -> Option<Self> {
        Self::of(context, node).filter(|it| !it.is_repr)
    }

    fn new(value: &'a Expr, is_repr: bool) -> Option<Self> {
        Some(Self {
            value,
            is_repr,
            conversion: None,
        })
    }

    fn by_builtin(module: Module<'_>, call: &'a ast::ExprCall, value: &'a Expr) -> Option<Self> {
        let is_named = |name: &str| call.func.as_name_expr().is_some_and(|it| it.id == name);
        if is_named("format") && module.refers_to(&call.func, "builtins.format") {
            return Self::new(value, false);
        }
        let is_str = call.arguments.len() == 1 && module.refers_to(&call.func, "builtins.str");
        is_str.then_some(Self {
            value,
            is_repr: false,
            conversion: Some(call),
        })
    }

    fn by_percent(value: &'a Expr, field: &CFormatSpec) -> Option<Self> {
        match field.format_char {
            's' => Self::new(value, false),
            'r' | 'a' => Self::new(value, true),
            _ => None,
        }
    }
}

/// The text of a string literal, or of the one that a name is bound to.
pub(crate) fn literal_text(module: Module<'_>, expr: &Expr) -> Option<String> {
    let text = |it: &Expr| Some(it.as_string_literal_expr()?.value.to_str().to_owned());
    text(expr).or_else(|| match &module.definitions_by_name(expr)?[..] {
        [only] => text(&*only.value()?),
        _ => None,
    })
}

/// The template of `template.format(...)`.
fn template_of(module: Module<'_>, call: &ast::ExprCall) -> Option<String> {
    let method = call
        .func
        .as_attribute_expr()
        .filter(|it| &it.attr == "format")?;
    literal_text(module, &method.value)
}

/// If `template` shows the argument `wanted` as a whole, whether it shows only its `repr`.
fn in_braces(template: &str, wanted: &FieldType) -> Option<bool> {
    let shown = brace_fields(template)?
        .into_iter()
        .filter(|field| field.argument == *wanted);
    shown
        .map(|field| matches!(field.conversion, Some('r' | 'a')))
        .reduce(|all, is_repr| all && is_repr)
}

/// A field of a template for `format` that shows an argument as a whole.
struct BraceField {
    argument: FieldType,
    conversion: Option<char>,
    spec: String,
}

fn brace_fields(template: &str) -> Option<Vec<BraceField>> {
    let (mut automatic, mut fields) = (0.., Vec::new());
    for part in FormatString::from_raw_str(template).ok()?.format_parts {
        let FormatPart::Field {
            field_name,
            conversion_spec,
            format_spec,
        } = part
        else {
            continue;
        };
        let name = FieldName::parse(&field_name).ok()?;
        let field = match name.field_type {
            FieldType::Auto => FieldType::Index(automatic.next()?),
            named => named,
        };
        // A nested field, as in `{:{}}`, takes an argument too.
        automatic.start += format_spec.matches("{}").count();
        if name.parts.is_empty() {
            fields.push(BraceField {
                argument: field,
                conversion: conversion_spec,
                spec: format_spec,
            });
        }
    }
    Some(fields)
}

/// A value that is handed to its own `__format__`.
pub(crate) struct Field<'ast> {
    pub(crate) value: &'ast Expr,
    /// What follows the colon. A nested field stands in it with its braces.
    pub(crate) spec: String,
}

impl<'ast> Field<'ast> {
    /// The kinds of node that [`all`](Self::all) looks at.
    pub(crate) const KINDS: &'static [NodeKind] =
        &[NodeKind::InterpolatedElement, NodeKind::ExprCall];

    /// Those of the current node: a field of an f-string, or a call of either `format`.
    pub(crate) fn all(context: &Context<'_>, node: AnyNodeRef<'ast>) -> Vec<Self> {
        match node {
            AnyNodeRef::InterpolatedElement(field) => {
                let is_converted = !field.conversion.is_none()
                    || (field.debug_text.is_some() && field.format_spec.is_none());
                if is_converted || !context.parent().is_some_and(|parent| parent.is_f_string()) {
                    return Vec::new();
                }
                let spec = field
                    .format_spec
                    .as_deref()
                    .map_or("", |spec| context.text(spec));
                vec![Self {
                    value: &field.expression,
                    spec: spec.to_owned(),
                }]
            }
            AnyNodeRef::ExprCall(call) if last_name(&call.func) == Some("format") => {
                Self::of_call(context.module(), call).unwrap_or_default()
            }
            _ => Vec::new(),
        }
    }

    fn of_call(module: Module<'_>, call: &'ast ast::ExprCall) -> Option<Vec<Self>> {
        let arguments = &call.arguments;
        if module.refers_to(&call.func, "builtins.format") {
            let spec = arguments
                .args
                .get(1)
                .map_or(Some(String::new()), |spec| literal_text(module, spec))?;
            return Some(vec![Self {
                value: arguments.find_positional(0)?,
                spec,
            }]);
        }
        let fields = brace_fields(&template_of(module, call)?)?.into_iter();
        let fields = fields
            .filter(|field| field.conversion.is_none())
            .filter_map(|field| {
                let value = match field.argument {
                    FieldType::Index(index) => arguments.find_positional(index)?,
                    FieldType::Keyword(name) => &arguments.find_keyword(&name)?.value,
                    FieldType::Auto => return None,
                };
                Some(Self {
                    value,
                    spec: field.spec,
                })
            });
        Some(fields.collect())
    }
}

/// The fields of the template in `template % values`, unless a `*` takes a value of its own.
fn percent_fields(module: Module<'_>, operation: &ast::ExprBinOp) -> Option<Vec<CFormatSpec>> {
    let template = (operation.op.is_mod()).then(|| literal_text(module, &operation.left))??;
    percent_specs(&template)
}

/// The fields of a template for `%`, unless a `*` takes a value of its own.
pub(crate) fn percent_specs(template: &str) -> Option<Vec<CFormatSpec>> {
    let mut fields = Vec::new();
    for (_, part) in template.parse::<CFormatString>().ok()?.iter_mut() {
        if let CFormatPart::Spec(field) =
            std::mem::replace(part, CFormatPart::Literal(String::new()))
        {
            fields.push(field);
        }
    }
    let star = CFormatQuantity::FromValuesTuple;
    let has_star = |it: &CFormatSpec| {
        it.min_field_width.as_ref() == Some(&star)
            || it.precision == Some(CFormatQuantity::FromValuesTuple.into())
    };
    (!fields.iter().any(has_star)).then_some(fields)
}
