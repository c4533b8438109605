//! A companion as SVG. It uses attributes only, since the pages' security policy allows no inline style.

use ludus_engine::companions::CompanionView;
use ludus_rules::companion::{Cosmetic, Form, Mood};
use maud::{Markup, html};

const INK: &str = "#2b2630";
const CREAM: &str = "#fff6e6";
const GOLD: &str = "#f2b93b";

/// For a README. `standing` is a few words on its owner.
pub fn companion_badge(companion: &CompanionView, standing: &str) -> String {
    let look = companion.look.in_words();
    // No font can be measured here, so this allows for a wide one.
    let breadth = |text: &str, size: usize| {
        text.chars().map(|c| if c.is_ascii() { size * 62 / 100 } else { size }).sum::<usize>()
    };
    let width =
        96 + breadth(&companion.name, 20).max(breadth(&look, 12)).max(breadth(standing, 12));
    let badge = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height="80" viewBox={ "0 0 " (width) " 80" } role="img" {
            title { (companion.in_words()) " " (standing) }
            rect x="0.5" y="0.5" width=(width - 1) height="79" rx="12" fill="#f7f5f0" stroke="#d5cfc1" {}
            g transform="translate(4 3) scale(0.76)" { (creature(companion)) }
            g font-family="Verdana, 'DejaVu Sans', sans-serif" font-size="11" fill="#5d606b" {
                text x="84" y="29" font-size="16" font-weight="bold" fill=(INK) { (companion.name) }
                text x="84" y="47" { (look) }
                text x="84" y="63" { (standing) }
            }
        }
    };
    badge.into_string()
}

pub(crate) fn portrait(companion: &CompanionView) -> Markup {
    html! {
        svg.portrait viewBox="0 0 100 100" role="img" aria-label=(companion.in_words()) {
            (creature(companion))
        }
    }
}

/// In a square of 100, standing on y = 92.
fn creature(companion: &CompanionView) -> Markup {
    let look = companion.look;
    let scale = [0.8, 0.9, 1.0][usize::from(look.size.min(2))];
    html! {
        ellipse cx="50" cy="92" rx="27" ry="4" fill="#808080" opacity="0.22" {}
        g transform={ "translate(50 92) scale(" (scale) ") translate(-50 -92)" } stroke-linecap="round"
            stroke-linejoin="round"
        {
            (body(look.form))
            (eyes(look.mood))
            @for item in &companion.wearing { (cosmetic(*item)) }
        }
        @match look.mood {
            Mood::Lively => path
                d="M13 22l2 5 5 2-5 2-2 5-2-5-5-2 5-2zM88 12l1.5 3.5 3.5 1.5-3.5 1.5-1.5 3.5-1.5-3.5-3.5-1.5 3.5-1.5z"
                fill=(GOLD) {},
            Mood::Asleep => path d="M78 22h7l-7 8h7M88 9h5l-5 6h5" fill="none" stroke="#7f8bd0" stroke-width="2" {},
            Mood::Calm => {},
        }
    }
}

fn body(form: Form) -> Markup {
    let trunk = |coat: &str, feet: &str| {
        html! {
            ellipse cx="39" cy="89" rx="8" ry="4" fill=(feet) {}
            ellipse cx="61" cy="89" rx="8" ry="4" fill=(feet) {}
            ellipse cx="50" cy="62" rx="29" ry="28" fill=(coat) {}
            ellipse cx="50" cy="79" rx="14" ry="10" fill=(CREAM) opacity="0.85" {}
        }
    };
    let smile = html! { path d="M46 65q4 4 8 0" fill="none" stroke=(INK) stroke-width="1.6" {} };
    html! {
        @match form {
            Form::Egg => {
                path d="M50 30c16 0 27 22 27 37a27 25 0 0 1-54 0c0-15 11-37 27-37z" fill="#f3e3c3" stroke="#d9c49a" {}
                g fill="#9fc9c4" {
                    circle cx="57" cy="42" r="3.5" {}
                    circle cx="33" cy="74" r="4" {}
                    circle cx="65" cy="79" r="5" {}
                }
                (smile)
            },
            Form::Fox => {
                path d="M70 84q26 2 25-30q-18 4-25 30z" fill="#d96b27" {}
                path d="M95 54q-7 2-12 8l11 6q1.5-6 1-14z" fill=(CREAM) {}
                path d="M24 50l-1-30 22 16zM76 50l1-30-22 16z" fill="#d96b27" stroke="#d96b27" stroke-width="3" {}
                path d="M27 39l-.5-12 9 7zM73 39l.5-12-9 7z" fill="#5a3524" {}
                (trunk("#ee8538", "#5a3524"))
                path d="M22 60q17 0 28 5q11-5 28-5q-3 22-28 29q-25-7-28-29z" fill=(CREAM) {}
                ellipse cx="50" cy="65" rx="3.2" ry="2.4" fill=(INK) {}
            },
            Form::Owl => {
                path d="M26 48l-2-22 18 11zM74 48l2-22-18 11z" fill="#5f7396" stroke="#5f7396" stroke-width="2" {}
                (trunk("#7b90b5", GOLD))
                path d="M22 58q-7 16 7 26q4-14-7-26zM78 58q7 16-7 26q-4-14 7-26z" fill="#5f7396" {}
                g fill=(CREAM) { circle cx="39" cy="56" r="11" {} circle cx="61" cy="56" r="11" {} }
                path d="M46 62h8l-4 8z" fill=(GOLD) stroke=(GOLD) {}
            },
            Form::Moth => {
                path d="M34 58Q6 22 3 50q0 12 14 16Q2 88 34 80zM66 58Q94 22 97 50q0 12-14 16Q98 88 66 80z"
                    fill="#9a78c9" {}
                g fill=(CREAM) { circle cx="13" cy="50" r="4" {} circle cx="87" cy="50" r="4" {} }
                path d="M43 37q-2-14-12-16M57 37q2-14 12-16" fill="none" stroke="#8463b3" stroke-width="2.5" {}
                (trunk("#cdb8ea", "#8463b3"))
                (smile)
            },
            Form::Beaver => {
                ellipse cx="82" cy="76" rx="9" ry="17" transform="rotate(40 82 76)" fill="#6b452b" {}
                g fill="#7d5233" { circle cx="28" cy="40" r="7" {} circle cx="72" cy="40" r="7" {} }
                (trunk("#ab774b", "#6b452b"))
                rect x="46" y="65" width="8" height="7" rx="1.5" fill="#fff" stroke="#6b452b" stroke-width="0.8" {}
                ellipse cx="50" cy="63" rx="4.5" ry="3" fill=(INK) {}
            },
            Form::Cat => {
                path d="M74 84q19-2 14-26" fill="none" stroke="#7d8791" stroke-width="7" {}
                path d="M25 50l1-25 19 11zM75 50l-1-25-19 11z" fill="#7d8791" stroke="#7d8791" stroke-width="3" {}
                path d="M29 39l.5-8 6 4zM71 39l-.5-8-6 4z" fill="#f0b6bd" {}
                (trunk("#a3adb7", "#7d8791"))
                path d="M31 63l-14-2M31 67l-13 3M69 63l14-2M69 67l13 3" stroke="#6a737c" stroke-width="1.2" {}
                (smile)
            },
        }
    }
}

fn eyes(mood: Mood) -> Markup {
    html! {
        @for x in [39.0, 61.0] {
            @if mood == Mood::Asleep {
                path d={ "M" (x - 4.0) " 56q4 4 8 0" } fill="none" stroke=(INK) stroke-width="2" {}
            } @else {
                circle cx=(x) cy="56" r="3.8" fill=(INK) {}
                circle cx=(x + 1.25) cy="54.75" r="1.3" fill="#fff" {}
            }
        }
    }
}

/// Where each leaf of the laurel is, and how far it is turned.
const LEAVES: [(i32, i32, i32); 6] =
    [(28, 45, -70), (34, 40, -50), (42, 37, -25), (58, 37, 25), (66, 40, 50), (72, 45, 70)];

fn cosmetic(item: Cosmetic) -> Markup {
    html! {
        @match item {
            Cosmetic::Scarf => path d="M26 73q24 11 48 0M63 78l3 11" fill="none" stroke="#c9373c" stroke-width="7" {},
            Cosmetic::BowTie => path d="M50 77l-10-5v10l20-10v10z" fill="#3b4a9e" stroke="#3b4a9e" stroke-width="2" {},
            Cosmetic::Spectacles => g fill="none" stroke=(INK) stroke-width="1.8" {
                circle cx="39" cy="56" r="8" {}
                circle cx="61" cy="56" r="8" {}
                path d="M47 55q3-2 6 0" {}
            },
            Cosmetic::Laurel => @for (x, y, angle) in LEAVES {
                ellipse cx=(x) cy=(y) rx="6" ry="3" transform={ "rotate(" (angle) " " (x) " " (y) ")" } fill="#4c9a55" {}
            },
            Cosmetic::WizardHat => {
                path d="M36 37L53 5l11 32z" fill="#4a59b5" {}
                ellipse cx="50" cy="37" rx="22" ry="4.5" fill="#3b4a9e" {}
                circle cx="51" cy="24" r="2.5" fill=(GOLD) {}
            },
            Cosmetic::Crown => path d="M38 37l-2-15 8 7 6-11 6 11 8-7-2 15z" fill=(GOLD) stroke="#c48c14" stroke-width="1.5" {},
        }
    }
}
