//! The drawings of forums. Colours come from classes, since the content security policy allows no inline style.

use std::f64::consts::TAU;

use ludus_engine::forum::{Course, DomainView};
use ludus_rules::Time;
use ludus_rules::forum::ReliabilityBin;
use ludus_rules::ids::ClusterId;
use maud::{Markup, html};

use super::components::date;

type Point = (f64, f64);

fn path(points: impl Iterator<Item = Point>) -> String {
    points
        .enumerate()
        .map(|(index, (x, y))| format!("{}{x:.1} {y:.1}", if index == 0 { 'M' } else { 'L' }))
        .collect()
}

fn circle((x, y): Point, radius: f64, class: &str) -> Markup {
    html! { circle class=(class) cx=(format!("{x:.1}")) cy=(format!("{y:.1}")) r=(format!("{radius:.1}")) {} }
}

fn label((x, y): Point, text: impl std::fmt::Display) -> Markup {
    html! { text x=(format!("{x:.1}")) y=(format!("{y:.1}")) { (text) } }
}

pub(super) fn ink(index: usize) -> String {
    format!("ink-{}", index % 6)
}

pub(super) fn cluster_map(domain: &DomainView) -> Markup {
    let place = |x: f64, y: f64| (300.0 + 280.0 * x, 200.0 - 180.0 * y);
    let dots = |id: ClusterId| domain.map.iter().filter(move |dot| dot.cluster == id);
    let centre = |id: ClusterId| {
        let share = 1.0 / dots(id).count().max(1) as f64;
        place(dots(id).map(|dot| dot.x * share).sum(), dots(id).map(|dot| dot.y * share).sum())
    };
    let centres: Vec<_> = domain.clusters.iter().map(|cluster| centre(cluster.id)).collect();
    let radius = if domain.map.len() > 400 { 2.6 } else { 4.5 };
    html! {
        svg.plot.map viewBox="0 0 600 400" role="img"
            aria-label="A map of people by cluster. The list beside it describes each."
        {
            @for (index, a) in centres.iter().enumerate() {
                @for b in &centres[..index] { path.fault d=(path(border(*a, *b, &centres).into_iter())) {} }
            }
            @for (index, cluster) in domain.clusters.iter().enumerate() {
                g class=(ink(index)) {
                    @for dot in dots(cluster.id) {
                        (circle(
                            place(dot.x, dot.y),
                            if dot.bridge { radius + 1.0 } else { radius },
                            if dot.bridge { "bridge" } else { "dot" },
                        ))
                    }
                }
            }
            @for (index, (cluster, centre)) in domain.clusters.iter().zip(&centres).enumerate() {
                g class=(ink(index)) { (circle(*centre, 14.0, "hub")) (label(*centre, cluster.id)) }
            }
            @for (x, y) in domain.map.iter().filter(|dot| dot.is_you).map(|dot| place(dot.x, dot.y)) {
                (circle((x, y), 9.0, "own"))
                (label((x, y - 20.0), "You"))
            }
        }
    }
}

/// The stretch of the line halfway between `a` and `b` to which no other centre is nearer.
fn border(a: Point, b: Point, centres: &[Point]) -> Vec<Point> {
    let distance = |p: Point, q: Point| (p.0 - q.0).hypot(p.1 - q.1);
    let along = |step: i32| f64::from(step) * 5.0 / distance(a, b).max(1.0);
    let line = (-120..=120).map(|step| {
        (
            (a.0 + b.0) / 2.0 + along(step) * (a.1 - b.1),
            (a.1 + b.1) / 2.0 + along(step) * (b.0 - a.0),
        )
    });
    let mut own = line.filter(|point| {
        (0.0..=600.0).contains(&point.0)
            && (0.0..=400.0).contains(&point.1)
            && centres.iter().all(|other| distance(*point, *other) + 0.01 >= distance(*point, a))
    });
    own.next().into_iter().chain(own.next_back()).collect()
}

/// Counts over equal periods, as columns up to `most`.
pub(super) fn columns(counts: &[u32], most: u32, ink: &str) -> Markup {
    html! {
        svg class={ "strip " (ink) } viewBox={ "0 0 " (counts.len()) " " (most) }
            preserveAspectRatio="none" aria-hidden="true"
        {
            @for (period, count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
                rect x=(period) y=(most - count) width="0.85" height=(count) {}
            }
        }
    }
}

/// An interval on a scale from 0 to 1, with its value.
pub(super) fn interval([low, value, high]: [f64; 3]) -> Markup {
    let percent = |share: f64| format!("{:.1}%", 100.0 * share);
    html! {
        svg.interval aria-hidden="true" {
            rect.track y="5" width="100%" height="4" rx="2" {}
            rect.band x=(percent(low)) y="3" width=(percent(high - low)) height="8" rx="4" {}
            circle cx=(percent(value)) cy="7" r="5" {}
        }
    }
}

/// Each line has its colour, and at each time the low end, the value and the high end.
pub(super) fn bands(lines: &[(usize, &Course)]) -> Markup {
    let times = || lines.iter().flat_map(|(_, points)| points.iter().map(|(at, _)| *at));
    let Some((first, last)) = times().min().zip(times().max()).filter(|(first, last)| first < last)
    else {
        return html! {};
    };
    let place = |which: usize| {
        move |(at, values): &(Time, [f64; 3])| {
            (
                1000.0 * (at.0 - first.0) as f64 / (last.0 - first.0) as f64,
                100.0 - 100.0 * values[which],
            )
        }
    };
    html! {
        figure.chart.bands {
            div.scale aria-hidden="true" { span { "1" } span { "0.5" } span { "0" } }
            svg viewBox="0 0 1000 100" preserveAspectRatio="none" role="img"
                aria-label="Each dimension over time, with its interval"
            {
                path.grid d="M0 0H1000M0 50H1000M0 100H1000" {}
                @for (index, points) in lines {
                    g class=(ink(*index)) {
                        path.area
                            d={ (path(points.iter().map(place(0)).chain(points.iter().rev().map(place(2))))) "Z" } {}
                        path.line d=(path(points.iter().map(place(1)))) {}
                    }
                }
            }
            figcaption { (date(first)) (date(last)) }
        }
    }
}

pub(super) fn reliability(bins: &[ReliabilityBin]) -> Markup {
    let place = |x: f64, y: f64| (50.0 + 230.0 * x, 245.0 - 230.0 * y);
    let most = bins.iter().map(|bin| bin.forecasts).max().unwrap_or(1);
    html! {
        svg.plot.square viewBox="0 0 300 290" role="img"
            aria-label="A reliability diagram: stated probability against how often it came true"
        {
            path.frame d="M50 15H280V245H50ZM165 15V245M50 130H280" {}
            path.fault d="M50 245L280 15" {}
            @for (share, text) in [(0.0, "0"), (0.5, "50%"), (1.0, "100%")] {
                (label((place(share, 0.0).0, 259.0), text))
                (label((32.0, place(0.0, share).1), text))
            }
            (label((165.0, 279.0), "Stated"))
            g transform="rotate(-90 8 130)" { (label((8.0, 130.0), "Came true")) }
            g.ink-0 {
                @for bin in bins {
                    (circle(
                        place(bin.stated, bin.observed),
                        3.0 + 8.0 * (f64::from(bin.forecasts) / f64::from(most)).sqrt(),
                        "dot",
                    ))
                }
            }
        }
    }
}

/// Accounts on a ring, with a line between two for the occasions that they share.
pub(super) fn ring(accounts: &[u32], shared: impl Fn(u32, u32) -> usize) -> Markup {
    let places: Vec<_> = (0..accounts.len())
        .map(|index| (TAU * index as f64 / accounts.len() as f64).sin_cos())
        .map(|(y, x)| (150.0 - 125.0 * x, 150.0 - 125.0 * y))
        .collect();
    let ties: Vec<_> = (0..accounts.len())
        .flat_map(|a| (0..a).map(move |b| (a, b)))
        .map(|(a, b)| (a, b, shared(accounts[a], accounts[b])))
        .filter(|tie| tie.2 > 0)
        .collect();
    let most = ties.iter().map(|tie| tie.2).max().unwrap_or(1) as f64;
    html! {
        svg.plot.square.ink-0 viewBox="0 0 300 300" role="img"
            aria-label="The accounts, joined where they acted together. A thicker line is more often."
        {
            @for (a, b, times) in &ties {
                path.tie d=(path([places[*a], places[*b]].into_iter()))
                    stroke-width=(format!("{:.1}", 0.4 + 2.6 * (*times as f64 / most).powi(2))) {}
            }
            @for (number, place) in accounts.iter().zip(&places) {
                (circle(*place, (380.0 / accounts.len() as f64).min(13.0), "hub"))
                (label(*place, number))
            }
        }
    }
}

/// Marks at shares of the width.
pub(super) fn ticks(shares: impl Iterator<Item = f64>) -> Markup {
    html! {
        svg.interval aria-hidden="true" {
            rect.track y="6" width="100%" height="2" {}
            @for share in shares { circle cx=(format!("{:.1}%", 100.0 * share)) cy="7" r="4" {} }
        }
    }
}
