//! Types, as rules see them. Nothing of ty's shows through.
//!
//! [`Module::type_of`](crate::Module::type_of) gives a [`Type`]: a small tree, read from ty's
//! inference. Whatever the tree cannot express is [`Kind::Unknown`], on which rules stay silent.

mod call;
mod class;
mod convert;
mod declared;
mod display;
mod forecast;
mod function;
mod generics;
mod hashable;
mod infer;
mod label;
mod lineage;
mod members;

mod overlaps;
mod reachability;
mod stored;
mod subtyping;
mod tree;
mod unresolved;
mod values;
mod written;

pub use call::{Call, MatchedArgument};
pub use class::Class;
pub use forecast::{Shape, sharing_forecasts};
pub use function::{Function, Parameter, ParameterKind};
pub use hashable::Hashability;
pub use infer::inference_requests;
pub use members::{EnumMember, Member};
pub use tree::{Kind, Literal, Type};
pub use written::WrittenUnion;
