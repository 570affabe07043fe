//! The plugin API, through small rules that exist only here.

mod api;
mod editor;
mod harness;

use linter_plugin::prelude::*;

/// Reports each name `old`, with the fix that the function builds.
struct OnOld(fn(&Context<'_>, &ast::ExprName) -> Option<Fix>);

static META: Meta = Meta {
    code: "XY001",
    name: "old-name",
    set: Set::On,
    summary: "The name `old` is used.",
    docs: "",
    fix: Some(Applicability::Safe),
    same_as: &[],
};

impl Rule for OnOld {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprName]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        if let Some(name) = node.expr_name().filter(|it| it.id == "old") {
            let finding = Finding::new(&META, name, "`old` is used").with_help("use another");
            context.report(finding.with_fix(self.0(context, name)));
        }
    }
}
