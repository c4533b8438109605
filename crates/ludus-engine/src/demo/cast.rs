//! The animals who maintain Lighthouse, an imaginary program for running one.

pub(super) const MASTERS: [&str; 19] = [
    "admiral-albatross",
    "baron-badger",
    "captain-curlew",
    "dame-dormouse",
    "elder-eel",
    "friar-ferret",
    "general-gannet",
    "herald-heron",
    "inspector-ibis",
    "judge-jackdaw",
    "keeper-kestrel",
    "lady-lapwing",
    "major-marten",
    "navigator-newt",
    "oracle-otter",
    "professor-puffin",
    "quartermaster-quail",
    "ranger-robin",
    "sergeant-seal",
];

/// The ordinary members, who are Linked.
pub(super) const REGULARS: [&str; 9] = [
    "busy-beaver",
    "careful-crab",
    "diligent-duck",
    "hasty-hare",
    "magpie-the-bold",
    "patient-pike",
    "sly-stoat",
    "tidy-tern",
    "watchful-wren",
];

/// A member who is still a Novice.
pub(super) const NEWCOMER: &str = "little-limpet";
/// One of the first Masters, who votes without reading.
pub(super) const CARELESS_JUROR: &str = "flighty-finch";
/// A member who commits filler for the XP.
pub(super) const FARMER: &str = "grabby-gull";
/// An author of commits who has never joined.
pub(super) const STRANGER: &str = "passing-petrel";
pub(super) const BOT: &str = "tidewatch[bot]";

pub(super) fn address(name: &str) -> String {
    format!("{name}@lighthouse.example")
}
