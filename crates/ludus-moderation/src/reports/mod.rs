//! Confidential reports of conduct.
//!
//! Nobody is shown who made one, and it never reaches the person whom it is about. It leaves no entry on the ledger,
//! since even the time of one would tell a moderator that they had been reported.

mod closing;
mod filing;
mod readers;
mod views;

pub use closing::{CloseReport, answer_reports, tell_of_overturning};
pub use filing::FileReport;
pub use views::{ListReports, ReportView, ShowReport, StatementView};
pub(crate) use views::{about_person, waiting};
