//! Names a class in code that runs.

use linter_facts::Facts;
use linter_semantic::names::Binding;
use linter_semantic::types::Class;
use ruff_text_size::TextRange;

use super::Editor;

impl<'a> Editor<'a> {
    /// Makes `class` usable at run time at `at`, and returns how to spell it. It imports only from
    /// the standard library and from the project, and there only where that closes no cycle.
    pub fn class_name(&mut self, class: Class<'a>, at: TextRange) -> Option<String> {
        let (name, home) = (class.name(), class.module());
        let leads_there = |it: &Binding<'a>| {
            !it.is_type_checking_only()
                && it
                    .resolve()
                    .iter()
                    .all(|it| it.binding() == Some(class.binding()))
        };
        let visible = self.module.scope_at(at).lookup(name);
        if !visible.is_empty() && visible.iter().all(leads_there) {
            return Some(name.to_owned());
        }
        if let Some(outer) = class.binding().scope().owner() {
            return Some(format!(
                "{}.{name}",
                self.class_name(outer.as_class()?, at)?
            ));
        }
        let path = home.name().filter(|_| home != self.module)?;
        let can_import = if home.is_standard_library() {
            !path.starts_with('_')
                && !name.starts_with('_')
                && !class.has_decorator("typing.type_check_only")
        } else {
            home.is_first_party()
                && !class.binding().is_type_checking_only()
                && Facts::of(self.module).cycle_through(path).is_none()
        };
        can_import.then(|| self.import(path, name, at))?
    }
}
