//! Tests of a value's class: `isinstance`, `issubclass` and class patterns.

use std::fmt;

use linter_plugin::prelude::*;

/// How many variables are followed to the tuple or union of classes that they hold.
const MAX_HOPS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Isinstance,
    Issubclass,
    Pattern,
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Isinstance => "`isinstance`",
            Self::Issubclass => "`issubclass`",
            Self::Pattern => "class pattern",
        })
    }
}

pub(crate) struct ClassCheck<'ast, 'db> {
    module: Module<'db>,
    pub(crate) form: Form,
    /// What a call tests. A pattern does not say.
    pub(crate) subject: Option<&'ast Expr>,
    against: &'ast Expr,
}

impl<'ast, 'db> ClassCheck<'ast, 'db> {
    pub(crate) fn of(module: Module<'db>, node: AnyNodeRef<'ast>) -> Option<Self> {
        let (form, subject, against) = match node {
            AnyNodeRef::PatternMatchClass(pattern) => (Form::Pattern, None, &*pattern.cls),
            AnyNodeRef::ExprCall(call) => {
                let [subject, against] = &*call.arguments.args else {
                    return None;
                };
                (form_of(module, &call.func)?, Some(subject), against)
            }
            _ => return None,
        };
        Some(Self {
            module,
            form,
            subject,
            against,
        })
    }

    /// The known classes that it tests for, each with the part of the test that names it.
    pub(crate) fn classes(&self) -> Vec<(TextRange, Class<'db>)> {
        let mut found = Vec::new();
        collect(self.module, self.against, 0, &mut found);
        (found
            .into_iter()
            .filter_map(|(range, class)| Some((range, class?))))
        .collect()
    }

    /// The classes that it tests for, if all are known.
    pub(crate) fn all_classes(&self) -> Option<Vec<Class<'db>>> {
        let mut found = Vec::new();
        collect(self.module, self.against, 0, &mut found);
        found.into_iter().map(|(_, class)| class).collect()
    }
}

fn form_of(module: Module<'_>, callee: &Expr) -> Option<Form> {
    if callee
        .as_attribute_expr()
        .is_some_and(|it| !it.attr.starts_with("is"))
    {
        return None;
    }
    let symbols = module.resolve(callee);
    let forms = [
        ("builtins.isinstance", Form::Isinstance),
        ("builtins.issubclass", Form::Issubclass),
    ];
    let mut forms = forms.into_iter();
    forms.find_map(|(name, form)| symbols.iter().all(|it| it.is(name)).then_some(form))
}

/// Adds an entry for each class in `expr`, with `None` for one that is not known.
fn collect<'db>(
    module: Module<'db>,
    expr: &Expr,
    hops: usize,
    found: &mut Vec<(TextRange, Option<Class<'db>>)>,
) {
    match expr {
        Expr::Tuple(tuple) => tuple.iter().for_each(|it| collect(module, it, hops, found)),
        Expr::Starred(it) => collect(module, &it.value, hops, found),
        Expr::BinOp(it) if it.op.is_bit_or() || it.op.is_add() => {
            collect(module, &it.left, hops, found);
            collect(module, &it.right, hops, found);
        }
        _ => {
            let classes = named_classes(module, expr, hops)
                .unwrap_or_else(|| typed_classes(&module.type_of(expr)));
            found.extend(classes.into_iter().map(|class| (expr.range(), class)));
        }
    }
}

/// The classes in `expr`, if names alone tell.
fn named_classes<'db>(
    module: Module<'db>,
    expr: &Expr,
    hops: usize,
) -> Option<Vec<Option<Class<'db>>>> {
    let [symbol] = &module.resolve(expr)[..] else {
        return None;
    };
    let binding = symbol.binding()?;
    if let Some(class) = binding.as_class() {
        return Some(vec![Some(class)]);
    }
    let value = binding
        .value()
        .filter(|it| hops < MAX_HOPS && (it.is_tuple_expr() || it.is_bin_op_expr()))?;
    let mut found = Vec::new();
    collect(binding.module(), &value, hops + 1, &mut found);
    Some(found.into_iter().map(|(_, class)| class).collect())
}

fn typed_classes<'db>(of: &Type<'db>) -> Vec<Option<Class<'db>>> {
    match of.kind() {
        Kind::Tuple {
            items,
            variable: false,
        } => items.iter().flat_map(typed_classes).collect(),
        _ => vec![of.as_class_object()],
    }
}
