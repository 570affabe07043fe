//! What joins the summaries: the import graph, the resolver, the class hierarchy and the reverse search.

pub(crate) mod dependents;
pub(crate) mod hierarchy;
pub(crate) mod imports;
pub(crate) mod linearization;
pub(crate) mod modules;
pub(crate) mod origins;
pub(crate) mod references;
pub(crate) mod search;
pub(crate) mod subclasses;
pub(crate) mod values;
