//! The whole analysis, of code and of forums, that `ludus analyze` runs.

use ludus_forum::forum;
use ludus_kernel::{Actor, Record, Resource, Result, Spec};
use ludus_work::malice;
use ludus_work::malice::{Analysis, Scope, judge_all_bursts};

use crate::Engine;

const ANALYZE: Spec = Spec::command("analyze", "").for_operator();

/// Judges all work and all forums again, by the policy and the code that are known now.
pub(crate) fn analyze(engine: &Engine) -> Result<Analysis> {
    engine.write(Actor::Operator, |cx| {
        cx.authorize(&ANALYZE, &Resource::Community)?;
        cx.record(Record::new("analyzed"))?;
        judge_all_bursts(cx)
    })?;
    forum::analyze_forums(engine)?;
    malice::examine(engine, Scope::Everything)
}
