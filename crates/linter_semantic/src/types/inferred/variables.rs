//! The type of a name, from the bindings that reach it.

use ruff_python_ast::{self as ast, Expr};
use ruff_text_size::{Ranged, TextRange};
use ty_python_core::definition::{DefinitionKind, ParameterDefinitionNodeKind};

use super::memo::Question;
use super::state::Inference;
use crate::module::Module;
use crate::names::{Binding, BindingKind};
use crate::types::tree::Type;

impl Inference {
    pub(super) fn variable<'db>(
        &self,
        module: Module<'db>,
        name: &ast::ExprName,
        checked: &Type<'db>,
    ) -> Option<Type<'db>> {
        let bindings = module.bindings(name);
        let first = *bindings.first()?;
        if first.annotation().is_some() {
            return None;
        }
        if first.kind() == BindingKind::FromImport {
            return self.imported(module, &bindings);
        }
        if first.scope().kind().is_module() && module.scope_of(name) != Some(first.scope()) {
            return self.ask(first, Question::Global);
        }
        let found = bindings.iter().map(|&binding| {
            let found = self.bound(binding)?;
            // ty has the others, and has narrowed them.
            let is_known_to_ty = checked.has_gap()
                && !found.is_inferred()
                && binding.kind() == BindingKind::Assignment;
            Some(found.filter(|_| !is_known_to_ty))
        });
        let known = checked.filter(|member| checked.has_gap() && !member.has_gap());
        let found = Type::join(module, found.chain([Some(known)]))?;
        Some(self.filled_variable(first, found))
    }

    /// The type of a global of another module of the project.
    pub(super) fn imported<'db>(
        &self,
        module: Module<'db>,
        bindings: &[Binding<'db>],
    ) -> Option<Type<'db>> {
        let symbols = bindings.iter().flat_map(|binding| binding.resolve());
        let each = symbols.map(|symbol| {
            let global = symbol.binding().filter(|it| it.module().is_first_party())?;
            (global.scope().kind().is_module()).then(|| self.ask(global, Question::Global))?
        });
        Type::join(module, each)
    }

    pub(super) fn global<'db>(&self, global: Binding<'db>) -> Option<Type<'db>> {
        let (module, name) = (global.module(), global.name());
        module.indexed().record_read_at(global.range());
        let all = global.scope().bindings(name).into_iter();
        let found = Type::join(module, all.map(|binding| self.bound(binding)))?;
        let is_set_elsewhere = self.mode.searches() && !global.stores_from_outside().is_empty();
        (!found.is_none() && !is_set_elsewhere).then(|| self.filled_variable(global, found))
    }

    /// The type of the value that `binding` gives its name or attribute.
    pub(super) fn bound<'db>(&self, binding: Binding<'db>) -> Option<Type<'db>> {
        let (module, target) = (binding.module(), binding.range());
        let tree = module.tree();
        let (whole, pattern) = match binding.details() {
            DefinitionKind::Parameter(ParameterDefinitionNodeKind::Parameter(_)) => {
                return match binding.annotation() {
                    None if !binding.is_receiver() => self.ask(binding, Question::Parameter),
                    _ => binding.own_type(),
                };
            }
            DefinitionKind::Assignment(assignment) if assignment.unpack().is_none() => {
                return self.known(module, assignment.value(&tree));
            }
            DefinitionKind::NamedExpression(named) => {
                return self.known(module, &named.node(&tree).value);
            }
            DefinitionKind::Assignment(assignment) => (
                self.known(module, assignment.value(&tree))?,
                module.target_around(target),
            ),
            DefinitionKind::For(it) if !it.is_async() => (
                (self.known(module, it.iterable(&tree))?.without_none()).item_type()?,
                module.target_around(target),
            ),
            DefinitionKind::Comprehension(it) if !it.is_async() => (
                (self.known(module, it.iterable(&tree))?.without_none()).item_type()?,
                module.target_around(target),
            ),
            DefinitionKind::WithItem(item) => {
                let enter = if item.is_async() {
                    "__aenter__"
                } else {
                    "__enter__"
                };
                let manager = self.known(module, item.context_expr(&tree))?;
                (self.entered(&manager, enter)?, module.target_around(target))
            }
            DefinitionKind::AugmentedAssignment(it) => {
                // `text += more` is text whatever it was before, or fails.
                let statement = it.node(&tree);
                let added = self.known(module, &statement.value)?.widened();
                let is_text = added.is_instance_of("builtins.str") && statement.op.is_add();
                let mut earlier = binding.scope().bindings(binding.name()).into_iter();
                let first = earlier.find(|it| !it.is_augmented_assignment())?;
                let was_text = || self.bound(first).is_some_and(|it| it.widened() == added);
                return (is_text && was_text()).then_some(added);
            }
            _ => return None,
        };
        let part = pattern?
            .into_iter()
            .try_fold(whole, |whole, (position, count)| {
                let whole = whole.without_none();
                let each = whole
                    .members()
                    .iter()
                    .map(|member| match member.tuple_items() {
                        Some(items) => items
                            .get(position)
                            .cloned()
                            .filter(|_| items.len() == count),
                        None => member.item_type(),
                    });
                Type::join(module, each)
            });
        part.map(Type::marked_inferred)
    }
}

impl Module<'_> {
    /// The way into `a, (b, c)` to the name at `target`: at each level, its position among how many.
    fn target_around(self, target: TextRange) -> Option<Vec<(usize, usize)>> {
        let paths = self.paths();
        let mut steps = Vec::new();
        for node in paths
            .ancestors(target)
            .into_iter()
            .filter(|it| it.range() != target)
        {
            let items = match node {
                ast::AnyNodeRef::ExprTuple(tuple) => &tuple.elts,
                ast::AnyNodeRef::ExprList(list) => &list.elts,
                ast::AnyNodeRef::ExprStarred(_) => return None,
                _ => break,
            };
            if items.iter().any(Expr::is_starred_expr) {
                return None;
            }
            let position = items
                .iter()
                .position(|it| it.range().contains_range(target))?;
            steps.push((position, items.len()));
        }
        steps.reverse();
        Some(steps)
    }
}
