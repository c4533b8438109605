//! What the imports of all kinds of source share.

mod report;

pub use report::ImportReport;

use ludus_rules::Refusal;

use crate::{Actor, Kernel, Result};

impl Kernel {
    pub fn refuse_demo(&self) -> Result<()> {
        if self.read(Actor::Operator, |cx| Ok(cx.instance.demo))? {
            let message = "this is a demo, in which anyone can act as anyone, so real history cannot be imported";
            return Err(Refusal::conflict("demo_community", message)
                .hint("Use another --data folder.")
                .into());
        }
        Ok(())
    }
}
