//! The demo's forums: synthetic tables, in which two camps argue about the lamp.

use std::path::Path;

use ludus_forum::forum;
use ludus_forum::forum::MapCommunity;
use ludus_kernel::{Error, Result};
use ludus_rules::Duration;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::cast::{MASTERS, REGULARS};
use super::stage::Story;
use crate::import;
use crate::import::{ImportOptions, Sources};

const BIRDS: [&str; 9] =
    ["avocet", "dunlin", "eider", "fulmar", "knot", "plover", "razorbill", "shag", "turnstone"];
/// Each with the chance that those for oil, those for electric light and those for closing agree.
const STATEMENTS: [(&str, [f64; 3]); 12] = [
    ("The oil lamp should stay as long as someone can trim it.", [0.95, 0.05, 0.1]),
    ("An electric lamp would be safer in a storm.", [0.05, 0.95, 0.5]),
    ("Ships no longer need the light at all.", [0.02, 0.05, 0.95]),
    ("The lens must be kept, whatever lights it.", [0.95, 0.9, 0.8]),
    ("A keeper should live at the tower.", [0.95, 0.15, 0.05]),
    ("The cable to the mainland is worth its cost.", [0.05, 0.9, 0.05]),
    ("The money would be better spent on the harbour wall.", [0.1, 0.1, 0.95]),
    ("Soot from the lamp harms the nesting cliffs.", [0.1, 0.9, 0.9]),
    ("The fog horn should be tested every week.", [0.9, 0.9, 0.15]),
    ("The tower would make a good museum.", [0.2, 0.3, 0.95]),
    ("Power cuts make electric light too risky.", [0.9, 0.05, 0.4]),
    ("A machine can keep watch as well as anyone.", [0.05, 0.9, 0.85]),
];
const OPENINGS: [&str; 8] = [
    "I walked out to see",
    "We might look at",
    "My aunt remembers",
    "The log mentions",
    "It is worth checking",
    "Last winter tested",
    "Visitors ask about",
    "I sketched",
];
const THINGS: [[&str; 6]; 3] = [
    [
        "the wick",
        "the brass burner",
        "the oil store",
        "the old mantle",
        "the clockwork",
        "the trimming rota",
    ],
    [
        "the cable",
        "the new bulb",
        "the battery room",
        "the switchboard",
        "the solar panel",
        "the timer",
    ],
    [
        "the harbour wall",
        "the budget",
        "the ticket booth",
        "the slipway",
        "the museum plan",
        "the ferry pier",
    ],
];
const WHENS: [&str; 7] = [
    "at dawn",
    "after the gale",
    "before supper",
    "in spring",
    "at low tide",
    "on market day",
    "by moonlight",
];

struct Tables {
    random: StdRng,
    /// The start of the forum's history.
    start: ludus_rules::Time,
    people: Vec<String>,
    rows: Vec<[String; 10]>,
}

impl Tables {
    fn add(
        &mut self,
        (community, thread, parent): (&str, &str, &str),
        person: &str,
        minute: i64,
        text: &str,
    ) -> String {
        let id = format!("n{}", self.rows.len());
        let at = (self.start + Duration(60 * minute)).to_string();
        self.rows.push(
            [
                &*id,
                person,
                if thread.is_empty() { "post" } else { "comment" },
                &at,
                community,
                thread,
                parent,
                "",
                "",
                text,
            ]
            .map(str::to_owned),
        );
        id
    }

    fn chat(&mut self, camp: usize) -> String {
        [&OPENINGS[..], &THINGS[camp], &WHENS]
            .map(|choices| *choices.choose(&mut self.random).unwrap_or(&""))
            .join(" ")
            + "."
    }

    /// Every tenth person is torn between two camps.
    fn poll(&mut self) {
        for (number, (statement, chances)) in STATEMENTS.iter().enumerate() {
            let id = self.add(
                ("lamp-debate", "", ""),
                &self.people[number + 30].clone(),
                number as i64,
                statement,
            );
            for (index, person) in self.people.iter().enumerate() {
                let camp =
                    if index % 10 == 9 && number % 2 == 0 { (index + 1) % 3 } else { index % 3 };
                let value = if self.random.random_bool(0.08) {
                    "0"
                } else if self.random.random_bool(chances[camp]) {
                    "1"
                } else {
                    "-1"
                };
                self.rows.push(
                    [
                        &*format!("{id}-{index}"),
                        person,
                        "vote",
                        &(self.start + Duration::days(2)).to_string(),
                        "lamp-debate",
                        "",
                        "",
                        &*id,
                        value,
                        "",
                    ]
                    .map(str::to_owned),
                );
            }
        }
    }

    fn thread(&mut self, day: i64) {
        let community = if day % 3 == 0 { "harbour-talk" } else { "lamp-room" };
        let camp = self.random.random_range(0..3);
        let minute = day * 1440;
        let speaker = |tables: &mut Self| {
            let index = 3 * tables.random.random_range(0..tables.people.len() / 3)
                + if tables.random.random_bool(0.85) { camp } else { (camp + 1) % 3 };
            (tables.people[index].clone(), tables.chat(index % 3))
        };
        let (opener, text) = speaker(self);
        let post = self.add((community, "", ""), &opener, minute, &text);
        let place = (community, &*post, &*post);
        for turn in 1..9 {
            let (person, text) = speaker(self);
            let slogan = if (60 + 6 * camp as i64..76 + 6 * camp as i64).contains(&day) && turn < 4
            {
                " Keep the light lit."
            } else {
                ""
            };
            let delay = self.random.random_range(0..1200);
            self.add(place, &person, minute + delay, &(text + slogan));
        }
        let thing = THINGS[camp][day as usize % 6];
        if day % 3 == 1 {
            self.add(
                place,
                "hasty-hare",
                minute + 1300,
                &format!("Obviously {thing} is a moral disgrace, always."),
            );
            self.add(
                place,
                "oracle-otter",
                minute + 9,
                &format!("Fair point about {thing}, neighbour."),
            );
        }
        if (90..110).contains(&day) && day % 4 == 0 {
            for (turn, account) in [
                "wrecker-one",
                "wrecker-two",
                "wrecker-three",
                "wrecker-four",
                "wrecker-five",
                "sly-stoat",
            ]
            .into_iter()
            .enumerate()
            {
                let text = format!(
                    "Friends, the accounts of week {day} show that {thing} is a waste. Sell the tower to those who know its worth: https://wreckers.example/offer"
                );
                self.add(place, account, minute + 600 + 3 * turn as i64, &text);
            }
        }
    }

    /// The later someone comes in the cast, the more they overstate.
    fn forecasts(&mut self) -> Vec<[String; 6]> {
        let mut rows = Vec::new();
        for day in (0..150).step_by(3) {
            let chance: f64 = self.random.random_range(0.1..0.9);
            let outcome = u8::from(self.random.random_bool(chance)).to_string();
            for (rank, person) in
                self.people[..MASTERS.len() + REGULARS.len()].iter().rev().step_by(3).enumerate()
            {
                let stated = (0.5
                    + (chance - 0.5) * (1.0 + 0.2 * rank as f64)
                    + self.random.random_range(-0.08..0.08))
                .clamp(0.02, 0.98);
                rows.push(
                    [
                        person.as_str(),
                        "lamp-room",
                        &format!("Fog on day {day}"),
                        &format!("{stated:.2}"),
                        &(self.start + Duration::days(day)).to_string(),
                        &outcome,
                    ]
                    .map(str::to_owned),
                );
            }
        }
        rows
    }
}

fn write<const N: usize>(file: &Path, header: [&str; N], rows: &[[String; N]]) -> Result<()> {
    let write = || {
        let mut writer = csv::Writer::from_path(file)?;
        writer.write_record(header)?;
        rows.iter().try_for_each(|row| writer.write_record(row))?;
        Ok::<_, csv::Error>(writer.flush()?)
    };
    write().map_err(Error::internal)
}

impl Story {
    pub(super) fn forums(&self, folder: &Path) -> Result<()> {
        let visitors = ["grey", "lesser", "spotted", "wandering"]
            .iter()
            .flat_map(|kind| BIRDS.map(|bird| format!("{kind}-{bird}")));
        let people = MASTERS
            .iter()
            .chain(&REGULARS)
            .map(|name| (*name).to_owned())
            .chain(visitors)
            .collect();
        let mut tables = Tables {
            random: StdRng::seed_from_u64(1),
            start: self.clock.now() - Duration::days(151),
            people,
            rows: Vec::new(),
        };
        tables.poll();
        (0..150).for_each(|day| tables.thread(day));
        let files = ["forum.csv", "forecasts.csv"].map(|name| folder.join(name));
        write(
            &files[0],
            [
                "id",
                "person",
                "kind",
                "at",
                "community",
                "thread",
                "parent",
                "target",
                "value",
                "text",
            ],
            &tables.rows,
        )?;
        write(
            &files[1],
            ["person", "domain", "claim", "probability", "at", "outcome"],
            &tables.forecasts(),
        )?;
        import::import_unguarded(
            &self.engine,
            Sources::open(&files)?,
            ImportOptions::default(),
            &|_| {},
        )?;
        for community in ["lamp-debate", "lamp-room"] {
            self.operator(&MapCommunity { community: community.into(), domain: "lamp".into() })?;
        }
        forum::analyze_forums(&self.engine)
    }
}
