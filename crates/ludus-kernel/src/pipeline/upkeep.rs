//! The jobs that are done around a request.
//!
//! A server leaves upkeep to its workers, so that no request waits for it. A command there settles only the record that it
//! names: a ballot must not be counted after its deadline just because the worker is late. The command line has no workers,
//! so it catches up on everything first.

use serde_json::Value;

use super::request::Request;
use crate::{Effect, Error, Kernel, Result};

pub(super) fn before(kernel: &Kernel, request: &dyn Request) -> Result<()> {
    if kernel.has_workers {
        settle_record(kernel, request)?;
    } else {
        kernel.run_due_jobs()?;
    }
    if request.spec().published
        && let Err(error) = kernel.publish()
    {
        // What was published before can still be read, and an audit needs it most now.
        tracing::error!("the ledger cannot be published: {error}");
    }
    Ok(())
}

/// A demo that skips a day shows at once what that day has brought.
pub(super) fn after(kernel: &Kernel, request: &dyn Request) -> Result<()> {
    if kernel.has_workers && request.spec().moves_clock {
        kernel.run_due_jobs()?;
    }
    Ok(())
}

fn settle_record(kernel: &Kernel, request: &dyn Request) -> Result<()> {
    let spec = request.spec();
    if spec.effect == Effect::Reads {
        return Ok(());
    }
    for (route, kind) in kernel.wiring.record_jobs {
        if spec.path.starts_with(route) {
            kernel.run_job_if_due(*kind, record_id(request)?)?;
        }
    }
    Ok(())
}

/// The `{id}` of its route.
fn record_id(request: &dyn Request) -> Result<i64> {
    let action_and_fields: Value =
        serde_json::from_str(&request.to_json()?).map_err(Error::internal)?;
    let id = action_and_fields[1]["id"].as_i64();
    id.ok_or_else(|| Error::Internal(format!("{} names no record", request.spec().action)))
}
