//! Types, as rules see them.
//!
//! [`Module::type_of`](crate::Module::type_of) gives a [`Type`]: a small tree, read from ty's
//! inference. Whatever the tree cannot express is [`Kind::Unknown`], on which rules stay silent.

mod ancestry;
mod attribute_digest;
mod call;
mod class;
mod convert;
mod declared;
mod display;
mod display_parser;
mod forecast;
mod function;
mod generics;
mod hashable;
mod infer;
mod inferred;
mod members;
mod overlaps;
mod overrides;
mod reachability;
mod signature;
mod stored;
mod subtyping;
mod table;
mod tree;
mod typing_aliases;
mod union_syntax;
mod unresolved;
mod values;

pub use call::{Call, MatchedArgument};
pub use class::Class;
#[allow(deprecated)]
pub use forecast::{Shape, sharing_forecasts};
pub use function::Function;
pub use hashable::Hashability;
pub use infer::{inference_requests, uncounted};
pub use inferred::{CallSite, Uses};
#[doc(hidden)]
pub use inferred::{Witness, take_witness, witness};
pub use members::{EnumMember, Member};
pub use signature::{Parameter, ParameterKind};
#[doc(hidden)]
pub use table::TypeTable;
pub use tree::{Kind, Literal, Type};
pub use union_syntax::WrittenUnion;
