//! Trying again after a clash with another writer.

use std::time::{Duration, Instant};

use super::error::StoreError;

/// How long a writer waits for its turn.
pub(super) const PATIENCE: Duration = Duration::from_secs(60);

pub(super) fn is_contention(error: &StoreError) -> bool {
    matches!(error, StoreError::Contended(_))
}

/// Repeats `attempt`, with growing pauses, for as long as `again` accepts its error and patience lasts.
pub(super) fn retry<T, E>(
    mut attempt: impl FnMut() -> Result<T, E>,
    again: impl Fn(&E) -> bool,
) -> Result<T, E> {
    let started = Instant::now();
    let mut pause = Duration::from_millis(2);
    loop {
        match attempt() {
            Err(error) if again(&error) && started.elapsed() < PATIENCE => {
                // The clock's low digits serve as jitter, so that rivals do not meet again.
                let jitter = f64::from(started.elapsed().subsec_nanos() % 1000) / 1000.0;
                std::thread::sleep(pause.mul_f64(0.5 + jitter));
                pause = (pause * 2).min(Duration::from_millis(250));
            }
            result => return result,
        }
    }
}
