//! Lets crates that do not know salsa keep a result until something that it read changes.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;

use salsa::Durability;

use crate::Db;

type Value = Arc<dyn Any + Send + Sync>;
type Work = Arc<dyn Fn(&dyn Db) -> Value + Send + Sync>;

/// Work whose result is reused for as long as all that it read from the database is unchanged.
pub struct Memo<T> {
    task: Task,
    result: PhantomData<fn() -> T>,
}

impl<T: Any + Send + Sync> Memo<T> {
    pub fn new(db: &dyn Db, work: impl Fn(&dyn Db) -> T + Send + Sync + 'static) -> Self {
        let work: Work = Arc::new(move |db| Arc::new(work(db)));
        Self {
            task: Task::builder(work).durability(Durability::HIGH).new(db),
            result: PhantomData,
        }
    }

    /// The result, from the database that this was made for.
    pub fn get<'db>(&self, db: &'db dyn Db) -> Option<&'db T> {
        run(db, self.task).downcast_ref()
    }
}

#[salsa::input]
struct Task {
    #[returns(ref)]
    work: Work,
}

#[salsa::tracked(returns(ref), no_eq)]
fn run(db: &dyn Db, task: Task) -> Value {
    task.work(db)(db)
}
