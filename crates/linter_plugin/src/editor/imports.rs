//! Makes a name usable at a place, through an import that is there or a new one.

use libcst_native::{self as cst, ImportNames, ParenthesizableWhitespace, SmallStatement};
use linter_facts::Facts;
use linter_semantic::names::{Binding, BindingKind, Scope};
use ruff_diagnostics::Edit;
use ruff_python_ast::{self as ast, PythonVersion, Stmt};
use ruff_python_importer::Insertion;
use ruff_source_file::LineRanges;
use ruff_text_size::{Ranged, TextRange};

use super::Editor;

impl<'a> Editor<'a> {
    /// Makes `name` of `module` usable at run time at the node `at`, and returns how to spell it.
    ///
    /// An import that is there is used. A new one binds a name that is free at that place, and never
    /// closes an import cycle.
    pub fn import(&mut self, module: &str, name: &str, at: impl Ranged) -> Option<String> {
        let (at, tree) = (at.range(), self.tree.clone());
        let scope = self.module.scope_at(at);
        if module == "builtins" && scope.lookup(name).is_empty() {
            return Some(name.to_owned());
        }
        let above = tree.suite().partition_point(|it| it.end() <= at.start());
        let above = tree.suite().get(..above)?;
        if let Some(spelling) = self.reuse(above, scope, module, name) {
            return Some(spelling);
        }
        if !self.module.is_stub() && Facts::of(self.module).cycle_through(module).is_some() {
            return None;
        }
        if self.is_free(scope, name) {
            self.import_from(above, module, name);
            return Some(name.to_owned());
        }
        if !module.contains('.') && self.is_free(scope, module) {
            self.add_import_line(above, &format!("import {module}"));
            return Some(format!("{module}.{name}"));
        }
        let mut aliases = (1..=3).map(|count| format!("{name}{}", "_".repeat(count)));
        let alias = aliases.find(|alias| self.is_free(scope, alias))?;
        self.add_import_line(above, &format!("from {module} import {name} as {alias}"));
        Some(alias)
    }

    /// How to spell `name` of `module` at `at` through an import that is there, if there is one.
    pub(super) fn existing_import(
        &mut self,
        module: &str,
        name: &str,
        at: TextRange,
    ) -> Option<String> {
        let tree = self.tree.clone();
        let above = tree.suite().partition_point(|it| it.end() <= at.start());
        self.reuse(
            tree.suite().get(..above)?,
            self.module.scope_at(at),
            module,
            name,
        )
    }

    /// Imports `name` for type checkers alone. `flag` is how `TYPE_CHECKING` is spelled.
    pub(super) fn import_under(
        &mut self,
        flag: &str,
        module: &str,
        name: &str,
        at: TextRange,
    ) -> Option<String> {
        let (tree, line) = (self.tree.clone(), format!("from {module} import {name}"));
        self.is_free(self.module.scope_at(at), name).then_some(())?;
        let above = tree.suite().partition_point(|it| it.end() <= at.start());
        let above = tree.suite().get(..above)?;
        let mut blocks = above.iter().filter_map(Stmt::as_if_stmt);
        if let Some(block) = blocks.find(|it| self.text(it.test.range()) == flag) {
            self.insert_after(block.body.last()?, &[&line])?;
        } else {
            // After the last import, since that of `flag` may come late or be added by this fix.
            let is_import = |it: &&Stmt| it.is_import_stmt() || it.is_import_from_stmt();
            let offset = match above.iter().rfind(is_import) {
                Some(last) => self.source.full_line_end(last.end()),
                None => Insertion::start_of_file(tree.suite(), &self.source, &self.style, None)
                    .into_edit("")
                    .start(),
            };
            let (end, step) = (self.line_end(), self.indent_step().to_owned());
            let header = format!("{end}if {flag}:{end}");
            // An earlier import of this fix may have begun the block.
            let is_block = |it: &mut Edit| it.content().is_some_and(|it| it.starts_with(&header));
            let begun = self.edits.extract_if(.., is_block).next();
            let begun = begun.as_ref().and_then(Edit::content).unwrap_or(&header);
            self.insert(offset, format!("{begun}{step}{line}{end}"));
        }
        Some(name.to_owned())
    }

    /// Like [`import`](Self::import), for a name that `typing` has had `since` some version. On an
    /// older target it comes from `typing_extensions`, if the project declares that.
    pub fn import_from_typing(
        &mut self,
        name: &str,
        since: PythonVersion,
        at: impl Ranged,
    ) -> Option<String> {
        if self.module.python_version() >= since {
            return self.import("typing", name, at);
        }
        let undeclared = Facts::of(self.module).undeclared("typing_extensions", at.range());
        if undeclared.is_some() && !self.module.is_stub() {
            return None;
        }
        self.import("typing_extensions", name, at)
    }

    fn reuse(
        &mut self,
        above: &[Stmt],
        scope: Scope<'a>,
        module: &str,
        name: &str,
    ) -> Option<String> {
        let qualified = format!("{module}.{name}");
        let leads_to = |bound: &str, target: &str| {
            let bindings = scope.lookup(bound);
            let is_it = |binding: &Binding<'_>| {
                matches!(
                    binding.kind(),
                    BindingKind::Import | BindingKind::FromImport
                ) && binding.scope() == self.module.global_scope()
                    && binding.resolve().iter().any(|it| it.is(target))
            };
            !bindings.is_empty() && bindings.iter().all(is_it)
        };
        let found = above.iter().find_map(|statement| {
            let spelling = match statement {
                Stmt::ImportFrom(import) => (import.names.iter())
                    .filter(|alias| &alias.name == name || &alias.name == "*")
                    .map(|alias| alias.asname.as_deref().unwrap_or(name))
                    .find(|bound| leads_to(bound, &qualified))
                    .map(str::to_owned),
                Stmt::Import(import) => (import.names.iter())
                    .filter(|alias| &alias.name == module)
                    .map(|alias| alias.asname.as_deref().unwrap_or(module))
                    .find(|bound| match bound.split_once('.') {
                        Some((package, _)) => leads_to(package, package),
                        None => leads_to(bound, module),
                    })
                    .map(|bound| format!("{bound}.{name}")),
                _ => None,
            };
            Some((statement.range(), spelling?))
        });
        if let Some((statement, spelling)) = found {
            // Another fix may be about to remove the import as unused.
            self.keep(statement);
            return Some(spelling);
        }
        // `try: from typing import X`, with a fallback.
        let arms = scope.lookup(name);
        let end = above.last()?.end();
        let is_chosen_above = arms.len() > 1
            && (arms.iter()).all(|it| it.end() <= end && !it.is_type_checking_only());
        let canonical = qualified.replace("typing_extensions.", "typing.");
        (is_chosen_above && leads_to(name, &canonical)).then(|| name.to_owned())
    }

    /// Whether binding `name` at the top level would be seen in `scope`, and change nothing else.
    fn is_free(&self, scope: Scope<'a>, name: &str) -> bool {
        let reads_global = |scope: Scope<'_>| scope.mentions(name) && scope.lookup(name).is_empty();
        scope.lookup(name).is_empty()
            && !self.module.global_scope().mentions(name)
            && !self.module.scopes().any(reads_global)
    }

    fn import_from(&mut self, above: &[Stmt], module: &str, name: &str) {
        let imports = above.iter().filter_map(Stmt::as_import_from_stmt);
        let mut imports = imports.filter(|it| is_from(it, module));
        // Two names for one statement would make edits that collide.
        let extended = imports.any(|import| {
            !self.edits_touch(import.range()) && self.rewrite(import, name, add_name).is_some()
        });
        if !extended {
            self.add_import_line(above, &format!("from {module} import {name}"));
        }
    }

    fn edits_touch(&self, range: TextRange) -> bool {
        self.edits.iter().any(|edit| edit.range() == range)
    }

    /// Adds a statement at the end of the imports that open the file.
    fn add_import_line(&mut self, above: &[Stmt], line: &str) {
        let is_import = |it: &&Stmt| it.is_import_stmt() || it.is_import_from_stmt();
        let is_docstring = |it: &&Stmt| ast::helpers::is_docstring_stmt(it);
        let opening = above.iter().skip_while(is_docstring).take_while(is_import);
        let insertion = match opening.last() {
            Some(last) => Insertion::end_of_statement(last, &self.source, &self.style),
            None => Insertion::start_of_file(self.tree.suite(), &self.source, &self.style, None),
        };
        let edit = insertion.into_edit(line);
        if !self.edits.contains(&edit) {
            // First, since the fix may add a decorator at the very same offset.
            self.edits.insert(0, edit);
        }
    }
}

fn is_from(import: &ast::StmtImportFrom, module: &str) -> bool {
    import.level == 0 && import.module.as_deref() == Some(module)
}

/// Appends `name` to a `from` import, laid out like the names that it has.
fn add_name<'tree>(statement: &mut SmallStatement<'tree>, name: &'tree str) -> Option<()> {
    let SmallStatement::ImportFrom(import) = statement else {
        return None;
    };
    let ImportNames::Aliases(aliases) = &mut import.names else {
        return None;
    };
    let space = || ParenthesizableWhitespace::SimpleWhitespace(cst::SimpleWhitespace(" "));
    let opening = import.lpar.as_ref().map(|it| &it.whitespace_after);
    let last = aliases.last_mut()?;
    let closing = last.comma.clone();
    // With a name on each line, the old last name keeps its comment and the new one gets a line.
    let (separator, closing) = match (opening, closing) {
        (Some(ParenthesizableWhitespace::ParenthesizedWhitespace(opening)), Some(mut comma)) => {
            let mut separator = opening.clone();
            separator.empty_lines.clear();
            separator.first_line.whitespace = cst::SimpleWhitespace("");
            separator.first_line.comment = None;
            if let ParenthesizableWhitespace::ParenthesizedWhitespace(end) =
                &mut comma.whitespace_after
            {
                std::mem::swap(&mut separator.first_line, &mut end.first_line);
            }
            (
                ParenthesizableWhitespace::ParenthesizedWhitespace(separator),
                Some(comma),
            )
        }
        (_, closing) => (space(), closing),
    };
    last.comma = Some(cst::Comma {
        whitespace_before: ParenthesizableWhitespace::default(),
        whitespace_after: separator,
    });
    aliases.push(cst::ImportAlias {
        name: cst::NameOrAttribute::N(Box::new(cst::Name {
            value: name,
            lpar: Vec::new(),
            rpar: Vec::new(),
        })),
        asname: None,
        comma: closing,
    });
    Some(())
}
