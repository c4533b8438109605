//! People: finding them, their standing, and what the operator and Masters can grant them.

mod appointments;

mod kinds;
mod links;
mod lookup;
mod personal_data;
mod standings;
mod status;
mod trust;
mod vouch_chain;
mod vouch_list;
mod vouches;

pub use appointments::{Appoint, Appointment, ListAppointments, Office, Revoke, Standing, Verify};

pub use kinds::SetKind;
pub use links::{LinkAccount, UnlinkAccount};
pub(crate) use links::{is_unclaimed, link};
pub use lookup::Person;
pub(crate) use lookup::{add_identity, create_person, find, find_account, resource};
pub use personal_data::{ErasePerson, ExportData, PersonalData};
pub(crate) use personal_data::{forget_names, refuse_erased};
pub use standings::{Leaderboard, LeaderboardRow, Standings, StandingsRow};
pub use status::{HistoryPoint, ShowHistory, ShowStatus, Status, Suppression};
pub(crate) use trust::{create_grant, new_grant, refresh_trust, save_grant, track_record};
pub use vouch_chain::{ListVouches, VouchView, VouchesView};
pub(crate) use vouch_list::bind_listing;
pub use vouch_list::{ExportVouches, ImportVouches, VouchFile};
pub use vouches::{Vouch, WithdrawVouch};
