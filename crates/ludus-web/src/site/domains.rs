//! The domains, and one domain with its map.

use ludus_engine::Paging;
use ludus_engine::community::Role;
use ludus_engine::forum::{DomainView, ListDomains, ListNarratives, ShowDomain};
use ludus_rules::wording::count;
use maud::{Markup, html};

use super::components::{domain_link, empty, field, heading, next_page, reputed, tool, words};
use super::visit::{Reply, Visit};
use super::{narratives, plots};

pub(super) fn list(visit: &Visit) -> Reply {
    let page = visit.ask::<ListDomains>()?;
    visit.page("Domains", &html! {
        div.toolbar {
            (heading(
                "Domains",
                "Reputation is earned by topic. Each community is its own domain until the operator puts it in another.",
            ))
            div.inline { a.button href="/narratives" { "Narratives" } a.button href="/labels" { "Labels" } }
        }
        @if page.items.is_empty() {
            (empty(
                "Nothing is imported yet",
                "The operator brings in a repository or a forum with `ludus import`.",
            ))
        } @else {
            ul.card.rows {
                @for domain in &page.items {
                    li {
                        div {
                            a.title href=(domain_link(&domain.name)) { (domain.name) }
                            small { (domain.in_words()) }
                            small { (domain.communities.join(", ")) }
                        }
                    }
                }
            }
        }
        (next_page(visit, page.next_cursor.as_ref()))
        @if visit.viewer.role == Role::Operator {
            (tool("Put a community in a domain", "/domains", "Map it", &html! {
                (field("community", "The community, as listed above"))
                (field("domain", "The domain, new or not"))
            }))
        }
    })
}

pub(super) fn show(visit: &Visit) -> Reply {
    let domain = visit.ask::<ShowDomain>()?;
    let notices = visit.ask::<ludus_engine::offices::ShowGovernance>()?.notices;
    let spreading = visit
        .run(&ListNarratives {
            domain: Some(domain.summary.name.clone()),
            paging: Paging { limit: Some(6), cursor: None },
        })?
        .items;
    visit.page(&domain.summary.name, &html! {
        header.heading {
            p.eyebrow { a.plain href="/domains" { "Domain" } }
            h1 { (domain.summary.name) }
            p.lead #structure { (domain.summary.in_words()) }
        }
        div.inline {
            a.button href={ (domain_link(&domain.summary.name)) "/feed" } { "Claims" }
            a.button href={ (domain_link(&domain.summary.name)) "/governance" } { "Governance" }
        }
        @if !notices.is_empty() { (super::acts::rows(&notices, true)) }
        @if domain.summary.structure.is_none() {
            (empty(
                "No camps to show",
                "They appear once members vote on claims here, or the operator imports a forum and maps it to this domain.",
            ))
        }
        @if !domain.clusters.is_empty() { (camps(&domain)) }
        div.sides {
            @if !domain.most_reliable.is_empty() { (reliable(&domain)) }
            @if !spreading.is_empty() {
                section { h2 { "What has spread here" } (narratives::rows(&spreading)) }
            }
        }
    })
}

fn camps(domain: &DomainView) -> Markup {
    html! {
        h2 { "Camps" }
        section.card.camps #clusters {
            figure {
                (plots::cluster_map(domain))
                figcaption {
                    small {
                        "Each dot is a person, placed by their "
                        (domain.summary.basis.map_or("", |basis| basis.as_str()))
                        ". Rings are bridges, and dashes are fault lines."
                    }
                }
            }
            div.stack {
                @for (index, cluster) in domain.clusters.iter().enumerate() {
                    div.notes {
                        h3 {
                            span class={ "key " (plots::ink(index)) } {} "Cluster " (cluster.id) " "
                            small {
                                (count(cluster.people, "person")) ", " (count(cluster.bridges, "bridge"))
                            }
                        }
                        @for remark in &cluster.description { p.remark { (remark) } }
                    }
                }
            }
        }
        div.sides {
            @if !domain.fault_lines.is_empty() {
                section.card.notes #fault-lines {
                    h2 { "Fault lines" }
                    @for line in &domain.fault_lines {
                        h3 { "Between " (line.between[0]) " and " (line.between[1]) }
                        @for remark in &line.description { p.remark { (remark) } }
                    }
                }
            }
            section.card.notes #bridges {
                h2 { "Bridges" }
                p.muted {
                    "Active people who lean to more than one cluster."
                    @if domain.clusters.iter().all(|cluster| cluster.bridges == 0) {
                        " There is none."
                    } @else if domain.bridges.is_empty() {
                        " None of them is someone whom you may see."
                    }
                }
                p.inline { @for handle in &domain.bridges { (reputed(handle)) } }
            }
        }
    }
}

fn reliable(domain: &DomainView) -> Markup {
    html! {
        section {
            h2 { "Highest in " (words(domain.ranked_by.as_str()).to_lowercase()) }
            div.card {
                table.bars {
                    @for row in &domain.most_reliable {
                        @if let Some(estimate) = row.vector.get(domain.ranked_by) {
                            tr {
                                th scope="row" { (reputed(&row.handle)) }
                                td { (plots::interval([estimate.low, estimate.value, estimate.high])) }
                                td.number { (format!("{:.2}", estimate.value)) }
                            }
                        }
                    }
                }
            }
        }
    }
}
