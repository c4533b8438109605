//! Getting in: invitations, sessions, API tokens and keys. Only a hash of each secret is stored.

pub use ludus_kernel::access::*;
pub use ludus_kernel::inbox::Mailer;
