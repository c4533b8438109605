//! People: finding them, their standing, and what the operator and Masters can grant them.

mod appointments;

mod links;
mod lookup;
mod standings;
mod status;
mod trust;
mod vouches;

pub use appointments::{Appoint, Appointment, ListAppointments, Office, Revoke, Standing, Verify};

pub(crate) use links::link;
pub use links::{LinkAccount, SetKind, UnlinkAccount};
pub use lookup::Person;
pub(crate) use lookup::{add_identity, create_person, find, find_account, resource};
pub use standings::{Leaderboard, LeaderboardRow, Standings, StandingsRow};
pub use status::{HistoryPoint, ShowHistory, ShowStatus, Status, Suppression};
pub(crate) use trust::{create_grant, new_grant, refresh_trust, save_grant, track_record};
pub use vouches::{Vouch, WithdrawVouch};
