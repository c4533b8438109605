//! The rules about people, their accounts and the platforms that those are on. The other rules build on these, and
//! `ludus-rules` re-exports them. Internal to the `ludus` binary, with no stable Rust API.

pub mod access;
pub mod imports;
pub mod people;
pub mod platforms;

use ludus_policy::{
    Amount, Duration, Refusal, RefusalKind, Time, grants, ids, named_enum, policy, wording,
};
