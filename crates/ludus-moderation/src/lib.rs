//! A moderator's daily work: confidential reports, the desk, and finding and reading what people wrote.
//! Acting on any of it is an official act, which `ludus-governance` has.

mod desk;
mod notes;
mod reading;
mod reports;

pub use desk::{DeskItem, DeskKind, ShowDesk};
pub use notes::{AddNote, NoteView};
pub use reading::{
    Found, FoundKind, PersonRecord, Search, ShowRecord, ShowThread, TextView, Thread,
};
pub use reports::{
    CloseReport, FileReport, ListReports, ReportView, ShowReport, StatementView, answer_reports,
    tell_of_overturning,
};
