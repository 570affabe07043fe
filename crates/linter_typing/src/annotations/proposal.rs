//! A type for a place that has no annotation, and where it came from.

use linter_plugin::names::Scope;
use linter_plugin::prelude::*;

use super::declarable::{declarable, is_nameable};

#[derive(Clone)]
pub(super) struct Proposal<'db> {
    pub(super) of: Type<'db>,
    /// An annotation of the project that means just this type, with the scope that it stands in.
    written: Option<(Expr, Scope<'db>)>,
    pub(super) place: Option<FileRange>,
    /// The label for `place`.
    pub(super) reason: String,
}

impl<'db> Proposal<'db> {
    pub(super) fn new(
        of: Type<'db>,
        place: impl Into<Option<FileRange>>,
        reason: impl Into<String>,
    ) -> Self {
        Self {
            of,
            written: None,
            place: place.into(),
            reason: reason.into(),
        }
    }

    /// The type `of`, which `annotation` in `scope` of `module` declares, if it can be written again.
    pub(super) fn declared(
        of: Type<'db>,
        scope: Scope<'db>,
        module: Module<'db>,
        annotation: &Expr,
        reason: impl Into<String>,
    ) -> Option<Self> {
        let is_copied = module.is_first_party() && !has_variable(&module.type_of(annotation));
        let of = if is_copied {
            of
        } else {
            declarable(module, &of)
        };
        (is_copied || is_nameable(&of)).then(|| Self {
            written: is_copied.then(|| (annotation.clone(), scope)),
            ..Self::new(
                of,
                FileRange::new(module.file(), annotation.range()),
                reason,
            )
        })
    }

    /// The same, with `None` among its members or not.
    pub(super) fn optional(mut self, module: Module<'db>, is_optional: bool) -> Self {
        if self.of.may_be_none() == is_optional {
            return self;
        }
        self.written = self.written.and_then(|(written, scope)| {
            let changed = if is_optional {
                Some(or_none(written))
            } else {
                without_none(&written, scope)
            };
            Some((changed?, scope))
        });
        self.of = if is_optional {
            Type::union(module, [self.of, Type::new(module, Kind::None)])
        } else {
            self.of.without_none()
        };
        self
    }

    /// The annotation for the statement `at`, and an editor that has its imports.
    pub(super) fn spell(
        &self,
        context: &Context<'db>,
        at: TextRange,
    ) -> Option<(Editor<'db>, String)> {
        let copied = self.written.as_ref().and_then(|(written, scope)| {
            let mut editor = context.editor();
            let text = editor.annotation_like(written, *scope, at)?;
            Some((editor, text))
        });
        copied.or_else(|| {
            let mut editor = context.editor();
            let is_whole = self.of.is_never() || is_nameable(&self.of);
            let text = is_whole.then(|| editor.annotation(&self.of, at))??;
            Some((editor, text))
        })
    }
}

fn has_variable(of: &Type<'_>) -> bool {
    matches!(of.kind(), Kind::Variable { .. }) || of.parts().iter().any(has_variable)
}

fn or_none(written: Expr) -> Expr {
    Expr::BinOp(ast::ExprBinOp {
        node_index: ast::AtomicNodeIndex::NONE,
        range: written.range(),
        left: Box::new(written),
        op: ast::Operator::BitOr,
        right: Box::new(Expr::NoneLiteral(ast::ExprNoneLiteral::default())),
    })
}

fn without_none(written: &Expr, scope: Scope<'_>) -> Option<Expr> {
    match written {
        Expr::BinOp(union) if union.right.is_none_literal_expr() => Some((*union.left).clone()),
        Expr::Subscript(it) => {
            let symbols = scope.resolve(&it.value);
            (symbols.first()?.is("typing.Optional")).then(|| (*it.slice).clone())
        }
        _ => None,
    }
}

/// `# type: (int) -> str` is the signature already, and checkers refuse a second one.
pub(super) fn has_type_comment(context: &Context<'_>, function: &ast::StmtFunctionDef) -> bool {
    let end = function.body.first().map_or(function.end(), Ranged::start);
    let header = context.text(TextRange::new(function.name.end(), end));
    (header.split("# type:").skip(1)).any(|rest| !rest.trim_start().starts_with("ignore"))
}
