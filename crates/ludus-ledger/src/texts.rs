//! Where the tables keep the texts that leaves commit to, for comparing and for erasing them.

use std::fmt;

use ludus_rules::named_enum;

use crate::{Leaf, sha256};

named_enum! {
    pub enum TextKind {
        Charge = "statement",
        Evidence = "evidence",
        Defence = "defence",
        Appeal = "appeal",
        Rationale = "rationale",
        GrantReason = "reason",
        FlagAppeal = "answer",
        FlagNote = "note",
        ActReason = "grounds",
        ActReport = "report",
        ActAppeal = "objection",
        SeatRationale = "opinion",
        GroupAppeal = "group_answer",
        LabelContest = "contest",
        BuildLog = "log",
        Review = "review",
        Charter = "charter",
        ArenaDescription = "description",
        QuestTitle = "title",
        TransferNote = "message",
        ClaimText = "wording",
        ClaimBody = "body",
        NoteText = "remark",
        NoteReference = "reference",
        EditTopic = "topic",
        EditText = "draft",
        EditTimeline = "timeline",
        EditReason = "summary",
        ActAnswer = "reply",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub kind: TextKind,
    /// Of the record that holds it.
    pub id: i64,
    /// 0 except for a rationale.
    pub seat: u32,
}

impl Place {
    pub fn of(leaf: &Leaf, field: &str) -> Option<Self> {
        if let Some(seat) = field.strip_prefix("rationale_") {
            return Some(Self {
                kind: TextKind::Rationale,
                id: leaf.fact("panel").ok()?,
                seat: seat.parse().ok()?,
            });
        }
        let kind = match (leaf.reason_code.as_str(), field) {
            ("dispute_filed", "statement") => TextKind::Charge,
            ("dispute_filed", "evidence") => TextKind::Evidence,
            ("defence_given", "statement") => TextKind::Defence,
            ("appeal_filed", "statement") => TextKind::Appeal,
            ("granted", "reason") => TextKind::GrantReason,
            ("flag_appealed", "statement") => TextKind::FlagAppeal,
            ("flag_dismissed", "reason") => TextKind::FlagNote,
            ("finding_appealed", "statement") => TextKind::GroupAppeal,
            ("label_contested", "statement") => TextKind::LabelContest,
            ("act_proposed", "reason") => TextKind::ActReason,
            ("act_reported", "report") => TextKind::ActReport,
            ("act_answered", "statement") => TextKind::ActAnswer,
            ("review_opened", "statement") => TextKind::ActAppeal,
            ("review_voted", "rationale") => TextKind::SeatRationale,
            ("build_attested", "log") => TextKind::BuildLog,
            ("work_reviewed", "statement") => TextKind::Review,
            ("collegium_founded", "charter") => TextKind::Charter,
            ("arena_created", "description") => TextKind::ArenaDescription,
            ("quest_set", "title") => TextKind::QuestTitle,
            ("lumens_sent", "note") => TextKind::TransferNote,
            ("claim_posted", "text") => TextKind::ClaimText,
            ("claim_posted", "body") => TextKind::ClaimBody,
            ("note_added", "text") => TextKind::NoteText,
            ("note_added", "reference") => TextKind::NoteReference,
            ("edit_proposed", "topic") => TextKind::EditTopic,
            ("edit_proposed", "text") => TextKind::EditText,
            ("edit_proposed", "timeline") => TextKind::EditTimeline,
            ("edit_proposed", "reason") => TextKind::EditReason,

            _ => return None,
        };
        Some(Self { kind, id: leaf.about(kind.record())?, seat: 0 })
    }

    /// The digest of the text that an opening's `value` stands for. Long texts are committed to by digest.
    pub(crate) fn digest(self, value: &str) -> String {
        match self.kind {
            TextKind::Evidence | TextKind::BuildLog => value.to_owned(),
            _ => sha256(value),
        }
    }
}

impl TextKind {
    fn record(self) -> &'static str {
        match self {
            Self::Charge | Self::Evidence | Self::Defence | Self::Appeal => "dispute",
            Self::Rationale => "panel",
            Self::GrantReason => "grant",
            Self::FlagAppeal | Self::FlagNote => "flag",
            Self::GroupAppeal => "flagged_account",
            Self::LabelContest => "label_contest",
            Self::ActReason | Self::ActReport => "act",
            Self::ActAnswer => "act_answer",
            Self::ActAppeal => "act_review",
            Self::SeatRationale => "review_seat",
            Self::BuildLog => "build",
            Self::Review => "review",
            Self::Charter => "collegium",
            Self::ArenaDescription => "arena",
            Self::QuestTitle => "quest",
            Self::TransferNote => "transfer",
            Self::ClaimText | Self::ClaimBody => "claim",
            Self::NoteText | Self::NoteReference => "note",
            Self::EditTopic | Self::EditText | Self::EditTimeline | Self::EditReason => "edit",
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seat = if self.seat == 0 { String::new() } else { format!("/seat:{}", self.seat) };
        write!(f, "{}:{}{seat}/{}", self.kind.record(), self.id, self.kind)
    }
}
