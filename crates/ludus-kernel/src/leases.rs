//! Sharing long work between processes. A lease only spares effort: the work is safe to do twice.

use std::sync::mpsc::{RecvTimeoutError, channel};

use ludus_rules::Duration;

use crate::{Kernel, Result};

/// After a crash, others take the work over this much later.
const TERM: Duration = Duration(60);
const RENEWAL: std::time::Duration = std::time::Duration::from_secs(20);

impl Kernel {
    /// Whether `name` is now this process's for `term`.
    pub fn take_lease(&self, name: &str, term: Duration) -> Result<bool> {
        let now = self.environment.clock.now();
        Ok(self.database.write(|tx| tx.take_lease(name, &self.node, now, now + term))?)
    }

    /// Does `work`, unless another process is at it.
    pub fn alone<T>(&self, name: &str, work: impl FnOnce() -> T) -> Result<Option<T>> {
        if !self.take_lease(name, TERM)? {
            return Ok(None);
        }
        let output = std::thread::scope(|scope| {
            let (_working, done) = channel::<()>();
            scope.spawn(move || {
                while done.recv_timeout(RENEWAL) == Err(RecvTimeoutError::Timeout) {
                    if let Err(error) = self.take_lease(name, TERM) {
                        tracing::warn!("the lease on {name} could not be prolonged: {error}");
                    }
                }
            });
            work()
        });
        self.database.write(|tx| tx.end_lease(name, &self.node))?;
        Ok(Some(output))
    }
}
