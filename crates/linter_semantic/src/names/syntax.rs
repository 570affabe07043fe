//! A node of any module's syntax tree.

use std::marker::PhantomData;
use std::ops::Deref;

use ruff_db::parsed::ParsedModuleRef;
use ruff_python_ast::{AnyRootNodeRef, HasNodeIndex, NodeIndex};

/// A node that keeps its tree alive. It dereferences to the node.
pub struct Syntax<T> {
    tree: ParsedModuleRef,
    index: NodeIndex,
    node: PhantomData<T>,
}

impl<T: HasNodeIndex> Syntax<T> {
    /// The node that `find` picks in `tree`.
    pub(crate) fn find(
        tree: ParsedModuleRef,
        find: impl FnOnce(&ParsedModuleRef) -> Option<&T>,
    ) -> Option<Self> {
        let index = find(&tree)?.node_index().load();
        Some(Self::at(tree, index))
    }

    pub(crate) fn at(tree: ParsedModuleRef, index: NodeIndex) -> Self {
        Self {
            tree,
            index,
            node: PhantomData,
        }
    }
}

impl<T> Deref for Syntax<T>
where
    for<'tree> &'tree T: TryFrom<AnyRootNodeRef<'tree>>,
{
    type Target = T;

    fn deref(&self) -> &T {
        match self.tree.get_by_index(self.index).try_into() {
            Ok(node) => node,
            Err(_) => unreachable!("the index was read from a node of this kind"),
        }
    }
}
