//! Python's method resolution order.

/// The C3 linearisation of `class`, given those of its `bases` in order. Where Python would find
/// none, the first base wins.
pub fn linearize<'a, T: Copy + PartialEq>(
    class: T,
    bases: &'a [T],
    mut orders: Vec<&'a [T]>,
) -> Vec<T> {
    orders.push(bases);
    let mut merged = vec![class];
    while let Some(&fallback) = orders.iter().find_map(|order| order.first()) {
        // Take the first head that no order has further back.
        let is_free = |head: &&T| {
            orders
                .iter()
                .all(|order| !order.iter().skip(1).any(|it| it == *head))
        };
        let free = orders
            .iter()
            .filter_map(|order| order.first())
            .find(is_free);
        let next = free.copied().unwrap_or(fallback);
        if !merged.contains(&next) {
            merged.push(next);
        }
        for order in &mut orders {
            *order = order.strip_prefix(&[next]).unwrap_or(order);
        }
    }
    merged
}
