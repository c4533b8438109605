//! One id type per kind of record, so that they cannot be mixed up.

macro_rules! ids {
    ($($name:ident),+ $(,)?) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[serde(transparent)]
        pub struct $name(pub i64);

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }

        impl std::str::FromStr for $name {
            type Err = &'static str;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                text.trim_start_matches('#').parse().map(Self).map_err(|_| "expected a number")
            }
        }
    )+};
}

ids!(
    ActId,
    ActivityId,
    ArenaId,
    ClaimId,
    ClusterId,
    EditId,
    NoteId,
    PageId,
    DomainId,
    LabelId,
    AwardId,
    CollegiumId,
    CommunityId,
    ContributionId,
    DisputeId,
    EntryId,
    FlagId,
    GrantId,
    IdentityId,
    KeyId,
    PanelId,
    PolicyVersion,
    QuestId,
    ReportId,
    RewardId,
    TokenId,
    UserId,
);
