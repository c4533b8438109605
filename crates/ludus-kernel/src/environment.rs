//! Time and randomness, which the engine is given so that tests and the demo can control them.

use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use ludus_rules::Time;
use rand::rngs::StdRng;
use rand::{RngCore, SeedableRng};

#[derive(Clone, Default)]
pub struct Environment {
    pub clock: Clock,
    pub entropy: Entropy,
}

/// The system's clock by default. Clones share their time.
#[derive(Clone, Default)]
pub struct Clock(Option<Arc<AtomicI64>>);

impl Clock {
    /// Stands still until it is set.
    pub fn stopped_at(time: Time) -> Self {
        Self(Some(Arc::new(AtomicI64::new(time.0))))
    }

    /// A stopped clock jumps ahead instead.
    pub fn sleep(&self, duration: ludus_rules::Duration) {
        match self.0 {
            Some(_) => self.set(self.now() + duration),
            None => std::thread::sleep(std::time::Duration::from_secs(duration.0.unsigned_abs())),
        }
    }

    /// Moves a stopped clock.
    pub fn set(&self, time: Time) {
        self.0.iter().for_each(|stopped| stopped.store(time.0, Ordering::SeqCst));
    }

    #[expect(clippy::disallowed_methods, reason = "this is the clock")]
    pub fn now(&self) -> Time {
        let system = || {
            std::time::SystemTime::now().duration_since(std::time::UNIX_EPOCH).unwrap_or_default()
        };
        Time(self.0.as_ref().map_or_else(
            || system().as_secs().cast_signed(),
            |stopped| stopped.load(Ordering::SeqCst),
        ))
    }
}

/// The operating system's randomness by default.
#[derive(Clone, Default)]
pub struct Entropy(Option<Arc<Mutex<StdRng>>>);

impl Entropy {
    /// Repeatable, and so only for tests.
    pub fn seeded(seed: u64) -> Self {
        Self(Some(Arc::new(Mutex::new(StdRng::seed_from_u64(seed)))))
    }

    /// `length` random bytes, as hex.
    pub fn hex(&self, length: usize) -> String {
        let mut bytes = vec![0; length];
        self.fill(&mut bytes);
        hex::encode(bytes)
    }

    #[expect(clippy::disallowed_methods, reason = "this is the source of randomness")]
    pub fn fill(&self, bytes: &mut [u8]) {
        match &self.0 {
            Some(seeded) => seeded.lock().unwrap_or_else(PoisonError::into_inner).fill_bytes(bytes),
            None => getrandom::fill(bytes).expect("the operating system provides randomness"),
        }
    }
}
