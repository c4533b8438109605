//! People. A status and an erasure reach into every feature, so they are here and not in the kernel.

mod personal_data;
mod status;

pub use ludus_kernel::people::*;
pub use ludus_work::links::*;
pub use ludus_work::views::*;
pub(crate) use personal_data::forget_names;
pub use personal_data::{ErasePerson, ExportData, PersonalData};
pub use status::{HistoryPoint, ShowHistory, ShowStatus, Status, Suppression};
