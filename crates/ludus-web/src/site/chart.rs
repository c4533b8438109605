//! A person's XP over time, as a step chart.

use ludus_engine::people::HistoryPoint;
use ludus_rules::wording::grouped;
use ludus_rules::{Duration, Time};
use maud::{Markup, html};

use super::components::date;

const WIDTH: f64 = 1000.0;
const HEIGHT: f64 = 100.0;

pub(super) fn history(points: &[HistoryPoint], now: Time) -> Markup {
    let (Some(first), Some(last)) = (points.first(), points.last()) else { return html! {} };
    let start = first.day - Duration::days(1);
    let end = now.max(last.day) + Duration::days(1);
    let values = || points.iter().map(|point| point.xp.value());
    let low = -round_up(-values().fold(0.0, f64::min));
    let high = round_up(values().fold(1.0, f64::max));
    let x = |time: Time| WIDTH * (time.0 - start.0) as f64 / (end.0 - start.0) as f64;
    let y = |value: f64| HEIGHT * (high - value) / (high - low);

    let steps: String = points
        .iter()
        .map(|point| format!("H{:.1}V{:.1}", x(point.day), y(point.xp.value())))
        .collect();
    let line = format!("M0 {:.1}{steps}H{WIDTH}", y(0.0));
    let description = format!("XP from {} until now, ending at {}", first.day.date(), last.xp);
    // The labels are HTML, so that they keep their size when the plot is stretched.
    html! {
        figure.chart {
            div.scale aria-hidden="true" { span { (grouped(high as i64)) } span { (grouped(low as i64)) } }
            svg viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } preserveAspectRatio="none" role="img" aria-label=(description) {
                path.grid d={ "M0 0H" (WIDTH) "M0 " (HEIGHT / 2.0) "H" (WIDTH) "M0 " (HEIGHT) "H" (WIDTH) } {}
                path.area d={ (line) "V" (y(0.0)) "Z" } {}
                path.line d=(line) {}
            }
            figcaption { (date(first.day)) (date(now)) }
        }
    }
}

/// To a round number for the end of an axis. The unit is at least 1, so 0 stays 0.
fn round_up(value: f64) -> f64 {
    let unit = (10_f64.powf(value.log10().floor()) / 2.0).max(1.0);
    (value / unit).ceil() * unit
}
