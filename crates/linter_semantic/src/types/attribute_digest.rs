//! Tells whether an edit in a method has changed the type of an attribute that it sets.

use linter_source::source::digest;
use ruff_python_ast::Expr;
use ruff_text_size::Ranged;

use super::tree::Type;
use crate::module::Module;

impl Module<'_> {
    /// A hash of the types that its methods assign to attributes of `self`, the same in every run.
    /// `None` if one of them cannot be told from another type.
    #[doc(hidden)]
    pub fn attribute_digest(self) -> Option<u64> {
        let (tree, mut text) = (self.tree(), String::new());
        for value in linter_index::attribute_values(tree.suite()) {
            self.describe(value, &mut text)?;
        }
        // ty shortens a long union.
        (!text.contains("omitted")).then(|| digest(text.as_bytes()))
    }

    fn describe(self, value: &Expr, text: &mut String) -> Option<()> {
        let scope = self
            .scope_of(value)
            .filter(|scope| !scope.has_long_chain())?;
        let inferred = self.infer(value.into())?;
        text.push(if self.is_reachable(value.range()) {
            '\n'
        } else {
            '\0'
        });
        *text += &inferred.display(self.db(), &self.environment()).to_string();
        add_homes(&scope.convert(inferred), text);
        Some(())
    }
}

/// ty displays a class without its module.
fn add_homes(of: &Type<'_>, text: &mut String) {
    let class = of.class().or_else(|| of.as_class_object());
    text.extend(class.and_then(|class| class.module().name()));
    of.parts().iter().for_each(|part| add_homes(part, text));
}
