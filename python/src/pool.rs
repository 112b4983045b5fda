//! Lets any number of threads use one Python object, each with a worker of its own.

use std::sync::Mutex;

use gpsg::Error;

use crate::work::lock;

type Make<Worker> = Box<dyn Fn() -> Result<Worker, Error> + Send + Sync>;

/// Idle parsers, generators or runners. They are kept because their memo tables make them faster.
pub struct Pool<Worker> {
    idle: Mutex<Vec<Worker>>,
    make: Make<Worker>,
}

impl<Worker> Pool<Worker> {
    /// Makes the first worker at once, so that bad settings are refused where they are given.
    pub fn new(
        make: impl Fn() -> Result<Worker, Error> + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        Ok(Pool {
            idle: Mutex::new(vec![make()?]),
            make: Box::new(make),
        })
    }

    pub fn with<T>(&self, job: impl FnOnce(&mut Worker) -> Result<T, Error>) -> Result<T, Error> {
        let idle = lock(&self.idle).pop();
        let mut worker = idle.map_or_else(&self.make, Ok)?;
        let result = job(&mut worker);
        lock(&self.idle).push(worker);
        result
    }
}
