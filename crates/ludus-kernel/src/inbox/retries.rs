//! Takes deliveries off the queue so that each arrives at least once, even across a crash.

use ludus_rules::Duration;
use ludus_store::deliveries::{Channel, Delivery};

use crate::{Actor, Context, Kernel, Result};

/// The waits after each failure, in seconds: about three days, as Standard Webhooks advises.
const WAITS: [i64; 9] = [5, 300, 1800, 7200, 18_000, 36_000, 50_400, 72_000, 86_400];
/// Longer than any attempt takes. If its sender dies, another takes it up after this.
const LEASE: Duration = Duration(120);
const LONGEST_ASKED_WAIT: Duration = Duration::days(1);

pub(super) struct Failure {
    pub(super) why: String,
    /// Trying again cannot help.
    pub(super) is_permanent: bool,
    /// How long the recipient asked to be left alone.
    pub(super) asked_wait: Duration,
}

/// One way of delivering.
pub(super) trait Courier {
    const CHANNEL: Channel;
    type Parcel;

    /// None if it is no longer wanted.
    fn prepare(&self, cx: &Context, delivery: &Delivery) -> Result<Option<Self::Parcel>>;

    /// Outside any transaction.
    fn carry(&self, parcel: Self::Parcel) -> std::result::Result<(), Failure>;

    /// `failure` is None after a success. `is_last` if there will be no further attempt.
    fn report(
        &self,
        cx: &Context,
        delivery: &Delivery,
        failure: Option<&Failure>,
        is_last: bool,
    ) -> Result<()>;
}

impl Kernel {
    /// A recipient that fails is left out of the rest of this round, so that it holds up no other.
    pub(super) fn deliver_due<C: Courier>(
        &self,
        courier: &C,
        go_on: &dyn Fn() -> bool,
    ) -> Result<()> {
        let mut failing = Vec::new();
        loop {
            let due = |cx: &Context| Ok(cx.tx.due_delivery(C::CHANNEL, &failing, cx.now)?);
            if !go_on() || self.read(Actor::System, due)?.is_none() {
                return Ok(());
            }
            let taken = self.write(Actor::System, |cx| {
                due(cx)?.map_or(Ok(None), |delivery| take(cx, courier, delivery))
            })?;
            let Some((delivery, parcel)) = taken else { continue };
            let failure = courier.carry(parcel).err();
            failing.extend(failure.as_ref().and(delivery.address_id.or(delivery.target_id)));
            self.write(Actor::System, |cx| conclude(cx, courier, &delivery, failure.as_ref()))?;
        }
    }
}

fn take<C: Courier>(
    cx: &Context,
    courier: &C,
    delivery: Delivery,
) -> Result<Option<(Delivery, C::Parcel)>> {
    let Some(parcel) = courier.prepare(cx, &delivery)? else {
        cx.tx.end_delivery(delivery.id)?;
        return Ok(None);
    };
    cx.tx.save_attempt(&Delivery { run_ts: cx.now + LEASE, ..delivery })?;
    Ok(Some((delivery, parcel)))
}

fn conclude(
    cx: &Context,
    courier: &impl Courier,
    delivery: &Delivery,
    failure: Option<&Failure>,
) -> Result<()> {
    let retry =
        failure.filter(|failure| !failure.is_permanent).zip(WAITS.get(delivery.attempts as usize));
    match retry {
        Some((failure, wait)) => {
            // Up to a tenth more, so that what failed together does not return together.
            let wait = Duration(wait + wait * (delivery.id % 10) / 100)
                .max(failure.asked_wait.min(LONGEST_ASKED_WAIT));
            cx.tx.save_attempt(&Delivery {
                attempts: delivery.attempts + 1,
                run_ts: cx.now + wait,
                ..*delivery
            })?;
        }
        None => cx.tx.end_delivery(delivery.id)?,
    }
    courier.report(cx, delivery, failure, retry.is_none())
}
