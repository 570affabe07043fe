//! Lets crates that do not know salsa keep a result until something that it read changes.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;

use salsa::Setter;

use crate::{Database, Db};

type Value = Arc<dyn Any + Send + Sync>;
type Work = Arc<dyn Fn(&dyn Db) -> Value + Send + Sync>;

/// Work whose result is reused for as long as all that it read from the database is unchanged.
pub struct Memo<T> {
    task: Task,
    result: PhantomData<fn() -> T>,
}

impl<T: Any + Send + Sync> Memo<T> {
    pub fn new(db: &dyn Db, work: impl Fn(&dyn Db) -> T + Send + Sync + 'static) -> Self {
        Self {
            task: Task::new(db, erased(work)),
            result: PhantomData,
        }
    }

    /// Gives this memo, and so its copies, other work.
    pub fn replace(
        self,
        db: &mut Database,
        work: impl Fn(&dyn Db) -> T + Send + Sync + 'static,
    ) -> Self {
        self.task.set_work(db).to(erased(work));
        self
    }

    /// The result, from the database that this was made for.
    pub fn get<'db>(&self, db: &'db dyn Db) -> Option<&'db T> {
        run(db, self.task).downcast_ref()
    }
}

impl<T> Clone for Memo<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Memo<T> {}

fn erased<T: Any + Send + Sync>(work: impl Fn(&dyn Db) -> T + Send + Sync + 'static) -> Work {
    Arc::new(move |db| Arc::new(work(db)))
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
