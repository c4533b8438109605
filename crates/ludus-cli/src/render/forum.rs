//! Domains, clusters, narratives and groups that act together.

use ludus_engine::forum::{
    ClaimCode, ClusterRow, DomainSummary, DomainView, NarrativeSummary, NarrativeView,
};
use ludus_engine::malice::{Analysis, FindingView};
use ludus_rules::wording::{count, grouped, list};
use serde::Serialize;

use super::listing;
use super::reputation::{estimate, one_line};
use crate::digest::Digest;
use crate::output::{DIM, Render, Text, shortened};

const GROUPS_SHOWN: usize = 10;
const RELIABLE_SHOWN: usize = 3;

#[derive(Serialize)]
pub(crate) struct Analyzed {
    #[serde(flatten)]
    pub(crate) analysis: Analysis,
    #[serde(flatten)]
    pub(crate) digest: Digest,
}

impl Render for Analyzed {
    fn render(&self, out: &mut Text) {
        self.digest.render(out);
        self.analysis.render(out);
    }
}

impl Render for Digest {
    fn render(&self, out: &mut Text) {
        if self.domains.is_empty() {
            return;
        }
        for domain in &self.domains {
            overview(domain, 1, RELIABLE_SHOWN, out);
        }
        let rest = if self.more_domains > 0 {
            format!("`ludus domains` lists {} more. ", self.more_domains)
        } else {
            String::new()
        };
        out.styled(DIM, &format!("{rest}`ludus domains show NAME` says more."))
            .heading("Accounts that act together");
        listing(
            out,
            &self.groups[..self.groups.len().min(GROUPS_SHOWN)],
            "No group acts together more than chance explains.",
            [">FLAG", ">SCORE", ">ACCOUNTS", "WHAT"],
            |flag| {
                [
                    flag.id.to_string(),
                    format!("{:.2}", flag.score),
                    flag.people.len().to_string(),
                    flag.title.clone(),
                ]
            },
        );
        if !self.groups.is_empty() {
            out.styled(
                DIM,
                &format!(
                    "{} in all. Each is evidence for you to review: `ludus flags show NUMBER`.",
                    count(self.groups.len(), "group")
                ),
            );
        }
    }
}

fn overview(domain: &DomainView, remarks: usize, people: usize, out: &mut Text) {
    out.heading(&domain.summary.name).line(&domain.summary.in_words());
    for cluster in &domain.clusters {
        out.line(&format!("  Cluster {}: {}", cluster.id, count(cluster.people, "person")));
        cluster
            .description
            .iter()
            .take(remarks)
            .fold(&mut *out, |out, remark| out.line(&format!("    {remark}")));
    }
    if !domain.most_reliable.is_empty() {
        out.line(&format!("  Highest in {}:", domain.ranked_by.as_str().replace('_', " ")));
    }
    for row in domain.most_reliable.iter().take(people) {
        out.line(&format!("    {}  {}", estimate(row.vector.get(domain.ranked_by)), row.handle));
    }
}

impl Render for DomainView {
    fn render(&self, out: &mut Text) {
        overview(self, usize::MAX, usize::MAX, out);
        for line in &self.fault_lines {
            out.heading(&format!(
                "The fault line between clusters {} and {}",
                line.between[0], line.between[1]
            ))
            .block("  ", &line.description.join("\n"));
        }
        if !self.bridges.is_empty() {
            out.heading("Bridges").line(&format!("  {}", list(&self.bridges)));
        }
    }
}

impl Render for Vec<DomainSummary> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "Nothing is imported yet.",
            ["DOMAIN", ">PEOPLE", ">TEXTS", ">VOTES", "CAMPS", "COMMUNITIES"],
            |domain| {
                let [people, texts, votes] =
                    [domain.people, domain.texts, domain.votes].map(|number| {
                        if domain.structure.is_some() {
                            grouped(number as i64)
                        } else {
                            String::new()
                        }
                    });
                [
                    domain.name.clone(),
                    people,
                    texts,
                    votes,
                    domain
                        .structure
                        .map(|structure| structure.as_str().replace('_', " "))
                        .unwrap_or_default(),
                    domain.communities.join(", "),
                ]
            },
        );
    }
}

impl Render for Vec<ClusterRow> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "Nobody is in a cluster. `ludus domains` says whether there is too little data, or no real structure.",
            ["DOMAIN", ">CLUSTER", ">CONFIDENCE", "HANDLE", ""],
            |row| {
                [
                    row.domain.clone(),
                    row.cluster.to_string(),
                    format!("{:.2}", row.confidence),
                    row.handle.clone(),
                    if row.bridge { "bridge" } else { "" }.into(),
                ]
            },
        );
    }
}

impl Render for Vec<NarrativeSummary> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "No phrase or link has spread.",
            [">#", ">PEOPLE", "FIRST", "LAST", "PHRASE OR LINK"],
            |one| {
                [
                    one.id.unwrap_or_default().to_string(),
                    one.carriers.to_string(),
                    one.first_at.date(),
                    one.last_at.date(),
                    shortened(&one.text, 70),
                ]
            },
        );
    }
}

impl Render for NarrativeView {
    fn render(&self, out: &mut Text) {
        let NarrativeSummary { text, uses, carriers, first_at, last_at, .. } = &self.summary;
        out.heading(text).line(&format!(
            "{} used it {}, from {} to {}.",
            count(*carriers, "person"),
            count(*uses, "time"),
            first_at.date(),
            last_at.date()
        ));
        let most =
            self.flows.iter().flat_map(|flow| &flow.uses).max().map_or(1, |most| *most as usize);
        let bar = |uses: &u32| {
            [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'][(8 * *uses as usize).div_ceil(most)]
        };
        out.line("").table(
            ["WHERE", "FROM", ">USES", "OVER TIME"],
            self.flows.iter().map(|flow| {
                [
                    flow.place(),
                    flow.first_at.date(),
                    flow.uses.iter().sum::<u32>().to_string(),
                    flow.uses.iter().map(bar).collect(),
                ]
            }),
        );
        out.heading("Carried first by");
        for carrier in &self.first_carriers {
            out.line(&format!(
                "  {}  {} in {}",
                carrier.at.minute(),
                carrier.handle.as_deref().unwrap_or("someone"),
                carrier.domain
            ));
        }
    }
}

impl Render for FindingView {
    fn render(&self, out: &mut Text) {
        out.line("").table(
            [">ACCOUNT", "HANDLE", ""],
            self.accounts.iter().map(|account| {
                let state = if account.cleared {
                    "cleared".into()
                } else {
                    account
                        .appeal
                        .as_ref()
                        .map(|appeal| format!("appealed: {}", one_line(appeal)))
                        .unwrap_or_default()
                };
                [account.number.to_string(), account.handle.clone().unwrap_or_default(), state]
            }),
        );
        if !self.sites.is_empty() {
            out.line(&format!("They amplify {}.", list(&self.sites)));
        }
        for occasion in &self.timeline {
            out.line("");
            for (number, text) in &occasion.texts {
                out.line(&format!(
                    "{}  {number:>3}  {} {}  {}",
                    text.at.minute(),
                    text.community,
                    text.reference,
                    shortened(&one_line(&text.text), 80)
                ));
            }
        }
    }
}

impl Render for ClaimCode {
    fn render(&self, out: &mut Text) {
        out.heading(&self.code).line(&self.instructions);
    }
}
