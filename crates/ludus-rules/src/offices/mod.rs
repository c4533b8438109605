//! Governance: authority that is earned in one domain, split between roles, signed by several, and expires.

mod acts;
mod appointments;
mod diversity;
mod endorsements;
mod measures;
mod moderators;
mod nominations;
mod phases;
mod proposals;
mod requirements;
mod reviews;
mod standing;
mod stewardship;
mod titles;

pub use acts::{Act, ActKind, ActStatus, Details, Ground, Knob};
pub use appointments::{
    Candidate, Holding, may_appoint_seed, may_have_prospects, may_propose_removal, may_resign,
    may_revoke, may_seat_first_admin, may_seat_moderator,
};
pub use diversity::{Belonging, Grouping, Groups, Landscape};
pub use endorsements::{
    Credibility, Endorser, Endorsing, Support, may_endorse, may_withdraw_endorsement,
};
pub use measures::{Basis, Measure, SubjectRecord};
pub use moderators::{
    Bystander, may_add_answer, may_answer, may_cover, may_publish, too_few_to_hear,
};
pub use nominations::Nominee;
pub use phases::{Lack, Readiness, next_step};
pub use proposals::{
    Signatures, Signer, SinceProposal, lasting, may_enact, may_lift, may_propose, may_report,
    may_sign, may_sign_for_community, may_withdraw, why_unsignable,
};
pub use requirements::{Setting, advice, assess};
pub use reviews::{
    ActReview, Petitioner, ReviewKind, ReviewSeat, Ruling, Tally, awaited_seat, chance_of_sample,
    may_ask_for_review, outcome_of_silence, tally_rulings,
};
pub use standing::{Held, Phase, Standing};
pub use stewardship::{may_apply_policy, may_freeze, may_tune, parse_tags, slots_for_policy};

pub use crate::class::Class;
pub use crate::roles::{Position, Restriction, Slot, conflict, scope, unfilled};
pub use crate::theme::{Sigil, Term, Theme, Titled};
