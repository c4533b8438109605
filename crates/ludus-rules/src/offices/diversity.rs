//! What "people from several groups" means in one domain.
//!
//! Camps come first. Where there are too few, the domain's communities stand in for them, or else its circles: sets of
//! people who mostly talk among themselves.

use std::collections::BTreeSet;

use crate::ids::{ClusterId, CommunityId};
use crate::named_enum;
use crate::policy::promotion::{Key, Promotion};
use crate::wording::count;

/// A community or circle counts as a group from this many people, and this share of everyone, on.
/// Otherwise a handful of friends could found one.
const LEAST_PEOPLE: u64 = 3;
const LEAST_SHARE: f64 = 0.02;

named_enum! {
    pub enum Grouping {
        Camps = "camps",
        Communities = "communities",
        Circles = "circles",
    }
}

/// Where one person belongs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Belonging {
    pub camp: Option<ClusterId>,
    /// The community in which they are most active.
    pub community: Option<CommunityId>,
    pub circle: Option<u32>,
}

/// A camp, and within it the number of a community or a circle. Either may be absent.
pub(super) type Group = (Option<ClusterId>, Option<i64>);

impl Belonging {
    fn group(self, grouping: Grouping) -> Group {
        match grouping {
            Grouping::Camps => (self.camp, None),
            Grouping::Communities => (self.camp, self.community.map(|community| community.0)),
            Grouping::Circles => (self.camp, self.circle.map(i64::from)),
        }
    }
}

/// How a domain's people are divided.
#[derive(Clone, Debug, Default)]
pub struct Landscape {
    pub camps: Vec<ClusterId>,
    /// How many people belong in each way.
    pub people: Vec<(Belonging, u64)>,
}

/// The groups over which one rule's diversity is counted.
#[derive(Clone, Debug)]
pub struct Groups {
    pub grouping: Grouping,
    pub has_camps: bool,
    all: BTreeSet<Group>,
}

impl Landscape {
    pub fn has_camps(&self) -> bool {
        self.camps.len() >= 2
    }

    fn groups(&self, grouping: Grouping) -> Groups {
        let has_camps = self.has_camps();
        if grouping == Grouping::Camps {
            let all = self.camps.iter().map(|camp| (Some(*camp), None)).collect();
            return Groups { grouping, has_camps, all };
        }
        let placed: Vec<_> = self
            .people
            .iter()
            .map(|(belonging, people)| (belonging.group(grouping), *people))
            .filter(|((camp, within), _)| within.is_some() && camp.is_some() == has_camps)
            .collect();
        let everyone: u64 = placed.iter().map(|(_, people)| people).sum();
        let is_large = |group: &Group| {
            let alike = placed.iter().filter(|(other, _)| other == group);
            let people: u64 = alike.map(|(_, people)| people).sum();
            people >= LEAST_PEOPLE && people as f64 >= LEAST_SHARE * everyone as f64
        };
        let all = placed.iter().map(|(group, _)| *group).filter(is_large).collect();
        Groups { grouping, has_camps, all }
    }

    /// The first way of dividing people that gives as many groups as `is_enough` wants, or else the camps.
    fn first(&self, is_enough: impl Fn(usize) -> bool) -> Groups {
        let mut ways = Grouping::ALL.iter().map(|grouping| self.groups(*grouping));
        ways.find(|groups| is_enough(groups.count()))
            .unwrap_or_else(|| self.groups(Grouping::Camps))
    }

    /// The groups that the endorsers under `document` are counted by.
    pub fn groups_for(&self, document: &Promotion) -> Groups {
        if document.get(Key::OrCircles) == 0.0 {
            return self.groups(Grouping::Camps);
        }
        self.first(|groups| document.obstacle(groups).is_none())
    }

    /// The groups that earned governance needs at least two of.
    pub fn groups_for_governance(&self) -> Groups {
        self.first(|groups| groups >= 2)
    }
}

impl Groups {
    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// None for someone who is in no group that counts.
    pub(super) fn of(&self, belonging: Belonging) -> Option<Group> {
        Some(belonging.group(self.grouping)).filter(|group| self.all.contains(group))
    }

    /// What to call them, in the plural.
    pub fn noun(&self) -> &'static str {
        match self.grouping {
            Grouping::Camps => "clusters",
            Grouping::Communities => "communities",
            Grouping::Circles => "circles",
        }
    }

    /// Says what diversity is counted over, and why.
    pub fn in_words(&self) -> String {
        let number = self.count();
        let over = match self.grouping {
            Grouping::Camps if number < 2 => {
                return "The domain shows no camps, communities or circles to count diversity over yet.".into();
            }
            Grouping::Camps => {
                return format!(
                    "Diversity is counted over the domain's {}.",
                    count(number, "camp")
                );
            }
            Grouping::Communities => {
                format!("{number} groups, by the community in which people are most active")
            }
            Grouping::Circles => {
                format!("{number} circles of people who mostly talk among themselves")
            }
        };
        if self.has_camps {
            format!(
                "There are too few camps for this, so diversity is counted over {over}. One camp alone is never enough."
            )
        } else {
            format!("There are no camps here, so diversity is counted over {over}.")
        }
    }
}
