//! Offices and the acts of those who hold them, from promotions to sanctions.

pub mod offices;
