//! The harbour has earned no governance, so two moderators look after it.

use ludus_kernel::{Paging, Result};
use ludus_moderation::{FileReport, ShowRecord};
use ludus_rules::offices::{Ground, Position, Restriction};

use super::stage::Story;
use crate::offices::{AppointOfficial, Sanction, WithEvidence};

const HARBOUR: &str = "harbour-talk";
const MODERATORS: [&str; 2] = ["keeper-kestrel", "admiral-albatross"];

impl Story {
    /// Leaves a report to answer, and a moderator's act for a colleague to sign.
    pub(super) fn moderate_the_harbour(&self) -> Result<()> {
        for handle in MODERATORS {
            self.operator(&AppointOfficial {
                domain: HARBOUR.into(),
                handle: handle.into(),
                position: Position::Moderator,
                reason: "Has kept the peace on the quay for years.".into(),
            })?;
        }

        let report = FileReport {
            domain: HARBOUR.into(),
            handle: "member:wrecker-one".into(),
            ground: Ground::Spam,
            statement: "The same offer for the tower turns up in every thread.".into(),
            about: self.latest_text_in_the_harbour("member:wrecker-one")?,
        };
        self.by("careful-crab", &report)?;

        let act = Sanction {
            domain: HARBOUR.into(),
            handle: "member:wrecker-two".into(),
            sanction: Restriction::Quarantine,
            ground: Ground::Spam,
            duration: None,
            flag: None,
            reason: "Pastes one advertisement into unrelated threads.".into(),
        };
        let evidence = self.latest_text_in_the_harbour(&act.handle)?;
        self.by(MODERATORS[0], &WithEvidence { act, evidence })?;
        Ok(())
    }

    fn latest_text_in_the_harbour(&self, handle: &str) -> Result<Option<String>> {
        let record =
            self.operator(&ShowRecord { handle: handle.into(), paging: Paging::default() })?;
        Ok(record.texts.into_iter().find(|text| text.domain == HARBOUR).map(|text| text.id))
    }
}
