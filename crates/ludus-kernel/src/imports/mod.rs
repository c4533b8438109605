//! What the imports of all kinds of source share.

mod report;

pub use report::ImportReport;

use ludus_rules::imports::may_import;

use crate::{Actor, Kernel, Result};

impl Kernel {
    pub fn refuse_demo(&self) -> Result<()> {
        let is_demo = self.read(Actor::Operator, |cx| Ok(cx.instance.demo))?;
        Ok(may_import(is_demo)?)
    }
}
