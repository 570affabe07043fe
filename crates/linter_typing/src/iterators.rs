//! TA3xx: iterators and generators.

mod characters;
mod consumption;
mod dunder_returns_non_iterator;
mod exhausting_infinite_iterator;
mod generator_subclass_without_close;
mod iterator_reused;
mod iterator_truth_test;
mod resized_while_iterating;
mod stored_iterators;
mod str_as_iterable;

use linter_plugin::Rule;

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![
        Box::new(dunder_returns_non_iterator::DunderReturnsNonIterator),
        Box::new(exhausting_infinite_iterator::ExhaustingInfiniteIterator),
        Box::new(generator_subclass_without_close::GeneratorSubclassWithoutClose),
        Box::new(iterator_reused::IteratorReused),
        Box::new(str_as_iterable::StrAsIterable),
        Box::new(iterator_truth_test::IteratorTruthTest),
        Box::new(resized_while_iterating::ResizedWhileIterating),
    ]
}
