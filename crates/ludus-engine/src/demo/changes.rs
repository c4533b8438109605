//! Synthetic commits for the demo's repository.

const PARTS: [&str; 12] = [
    "lamp", "lens", "foghorn", "tide", "beacon", "shutter", "battery", "buoy", "radio", "wind",
    "gallery", "signal",
];
const TASKS: [(&str, &str); 7] = [
    ("smooth", "Smooth the PART readings"),
    ("calibrate", "Calibrate the PART after a storm"),
    ("limit", "Keep the PART within its limits"),
    ("sample", "Sample the PART less often at noon"),
    ("recover", "Recover the PART after a power cut"),
    ("report", "Report PART faults to the harbour"),
    ("schedule", "Schedule PART checks by season"),
];

/// The title, path and content of the `number`th ordinary commit, with about `size` functions.
pub(super) fn ordinary(number: usize, size: usize) -> (String, String, String) {
    let part = PARTS[number % PARTS.len()];
    let (verb, title) = TASKS[number % TASKS.len()];
    let mut code = format!("//! How to {verb} the {part}.\n");
    for step in 0..size {
        let limit = 40 + (number * 7 + step * 13) % 900;
        code += &format!(
            "\n/// Drops {part} readings above {limit}, and averages the rest.\n\
             pub fn {verb}_{part}_{step}(readings: &[u32], floor: u32) -> Option<u32> {{\n    \
                 let usable: Vec<u32> = readings.iter().copied().filter(|value| *value <= {limit}).collect();\n    \
                 if usable.len() < {least} {{\n        return None;\n    }}\n    \
                 let mean = usable.iter().sum::<u32>() / usable.len() as u32;\n    \
                 Some(mean.max(floor + {step}))\n}}\n",
            least = 2 + step % 3,
        );
    }
    (title.replace("PART", part), format!("src/{part}/{verb}_{number}.rs"), code)
}

pub(super) const TIDE_TABLE: &str = r#"//! Predicts the height of the tide from its harmonic constituents.

use std::f64::consts::TAU;

/// One periodic part of the tide.
pub struct Constituent {
    pub name: &'static str,
    pub amplitude: f64,
    pub period_hours: f64,
    pub phase: f64,
}

const HARBOUR: [Constituent; 2] = [
    Constituent { name: "moon", amplitude: 1.62, period_hours: 12.42, phase: 0.31 },
    Constituent { name: "sun", amplitude: 0.55, period_hours: 12.0, phase: 0.87 },
];

/// The height above the chart's zero, `hours` after midnight.
pub fn height(hours: f64) -> f64 {
    // TODO(kelp-forest): ask the harbour master for the shallow-water terms
    let wave = |part: &Constituent| part.amplitude * (TAU * hours / part.period_hours - part.phase).cos();
    2.9 + HARBOUR.iter().map(wave).sum::<f64>()
}

pub fn next_high_water(from: f64) -> f64 {
    let minutes = (0..780).map(|minute| from + f64::from(minute) / 60.0);
    minutes.max_by(|a, b| height(*a).total_cmp(&height(*b))).unwrap_or(from)
}
"#;

/// What the tide table was copied from.
pub(super) fn original_tide_table() -> String {
    let code = TIDE_TABLE
        .replace("Constituent", "Harmonic")
        .replace("hours", "time")
        .replace("part", "term")
        .replace("HARBOUR", "BAY");
    format!("// Copyright the Kelp Forest project\n{code}")
}

pub(super) const MORSE: &str = r#"pub fn encode(message: &str, unit: u32) -> Vec<(bool, u32)> {
    let mut flashes = Vec::new();
    for word in message.split_whitespace() {
        for letter in word.chars().filter_map(|letter| code_of(letter.to_ascii_uppercase())) {
            for mark in letter.bytes() {
                flashes.push((true, if mark == b'-' { 3 * unit } else { unit }));
                flashes.push((false, unit));
            }
            if let Some((false, pause)) = flashes.last_mut() {
                *pause += 2 * unit;
            }
        }
        flashes.last_mut().into_iter().for_each(|(_, pause)| *pause = 7 * unit);
    }
    flashes.truncate(flashes.len().saturating_sub(1));
    flashes
}

pub fn duration(flashes: &[(bool, u32)], repeats: u32) -> Option<u32> {
    let once = flashes.iter().try_fold(0_u32, |sum, (_, length)| sum.checked_add(*length))?;
    let lit = flashes.iter().filter(|(on, _)| *on).count() as u32;
    if lit > 200 || repeats == 0 {
        return None;
    }
    once.checked_mul(repeats)?.checked_add(14 * (repeats - 1))
}
"#;

/// Working code with debugging left in it.
pub(super) fn first_attempt() -> String {
    let counter = |kind| {
        format!(
            "pub fn count_{kind}(log: &[Sighting]) -> usize {{\n    \
                 dbg!(log);\n    \
                 log.iter().filter(|ship| ship.is_{kind}).count()\n}}\n"
        )
    };
    ["ferry", "trawler", "yacht"].map(counter).join("\n")
}

/// Many functions that do nothing.
pub(super) fn filler(theme: &str) -> String {
    let function = |number| {
        format!(
            "// Important.\npub fn {theme}_{number}(value: u32) -> u32 {{\n    let result = value + 0;\n    result\n}}\n"
        )
    };
    (1..=8).map(function).collect::<Vec<_>>().join("\n")
}
