//! People: finding them, their standing, and what the operator and Masters can grant them.

mod appointments;
mod kinds;
mod links;
mod lookup;
mod standings;
mod vouch_chain;
mod vouch_list;
mod vouches;

pub use appointments::{Appoint, Appointment, ListAppointments, Office, Revoke, Standing, Verify};
pub use kinds::SetKind;
pub use links::{LinkAccount, UnlinkAccount, is_unclaimed, link};
pub use lookup::{
    Person, add_identity, create_person, find, find_account, is_in_court, name, refuse_erased,
    resource,
};
pub use standings::{Leaderboard, LeaderboardRow, ranked};
pub use vouch_chain::{ListVouches, VouchView, VouchesView};
pub use vouch_list::{ExportVouches, ImportVouches, VouchFile, bind_listing};
pub use vouches::{Vouch, WithdrawVouch};
