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
/// The poll's statements, each with the chance that someone agrees in each camp: for oil, for electric light, and for closing.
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

const WRECKERS: [&str; 6] =
    ["wrecker-one", "wrecker-two", "wrecker-three", "wrecker-four", "wrecker-five", "sly-stoat"];
const ACTIVITY_COLUMNS: [&str; 10] =
    ["id", "person", "kind", "at", "community", "thread", "parent", "target", "value", "text"];
const FORECAST_COLUMNS: [&str; 6] = ["person", "domain", "claim", "probability", "at", "outcome"];

/// Makes up the rows of the forum's tables. A person's camp is their place in `people`, modulo three.
struct Tables {
    random: StdRng,
    /// The start of the forum's history.
    start: ludus_rules::Time,
    people: Vec<String>,
    rows: Vec<[String; 10]>,
}

/// Where a text is written. With an empty `thread` it is a post, and otherwise a comment on that post.
#[derive(Clone, Copy)]
struct Place<'a> {
    community: &'a str,
    thread: &'a str,
}

impl Tables {
    /// Adds a post or a comment, and returns its id.
    fn add(&mut self, place: Place, person: &str, minute: i64, text: &str) -> String {
        let Place { community, thread } = place;
        let id = format!("n{}", self.rows.len());
        let kind = if thread.is_empty() { "post" } else { "comment" };
        let at = (self.start + Duration(60 * minute)).to_string();
        let row = [&*id, person, kind, &at, community, thread, thread, "", "", text];
        self.rows.push(row.map(str::to_owned));
        id
    }

    /// Makes up a sentence about something that a camp cares for.
    fn chat(&mut self, camp: usize) -> String {
        let mut pick = |choices: &[&'static str]| *choices.choose(&mut self.random).unwrap_or(&"");
        let opening = pick(&OPENINGS);
        let thing = pick(&THINGS[camp]);
        let when = pick(&WHENS);
        format!("{opening} {thing} {when}.")
    }

    /// Picks someone, usually from `camp`, and makes up what they say.
    fn speaker(&mut self, camp: usize) -> (String, String) {
        let trio = self.random.random_range(0..self.people.len() / 3);
        let own_camp = if self.random.random_bool(0.85) { camp } else { (camp + 1) % 3 };
        let person = self.people[3 * trio + own_camp].clone();
        (person, self.chat(own_camp))
    }

    /// Has everyone vote on each statement. Every tenth person is torn between two camps.
    fn poll(&mut self) {
        for (number, (statement, chances)) in STATEMENTS.iter().enumerate() {
            let author = self.people[number + 30].clone();
            let place = Place { community: "lamp-debate", thread: "" };
            let id = self.add(place, &author, number as i64, statement);
            let at = (self.start + Duration::days(2)).to_string();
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
                let vote = format!("{id}-{index}");
                let row = [&*vote, person, "vote", &at, place.community, "", "", &id, value, ""];
                self.rows.push(row.map(str::to_owned));
            }
        }
    }

    /// Adds one day's thread, with what the analysis is meant to find: a slogan, two habits and a ring of copiers.
    fn thread(&mut self, day: i64) {
        let community = if day % 3 == 0 { "harbour-talk" } else { "lamp-room" };
        let camp = self.random.random_range(0..3);
        let minute = day * 1440;
        let (opener, text) = self.speaker(camp);
        let post = self.add(Place { community, thread: "" }, &opener, minute, &text);
        let place = Place { community, thread: &post };

        // The slogan reaches each camp six days after the one before.
        let slogan_starts = 60 + 6 * camp as i64;
        let has_slogan = (slogan_starts..slogan_starts + 16).contains(&day);
        for turn in 1..9 {
            let (person, mut text) = self.speaker(camp);
            if has_slogan && turn < 4 {
                text += " Keep the light lit.";
            }
            let delay = self.random.random_range(0..1200);
            self.add(place, &person, minute + delay, &text);
        }

        let thing = THINGS[camp][day as usize % 6];
        if day % 3 == 1 {
            let rant = format!("Obviously {thing} is a moral disgrace, always.");
            self.add(place, "hasty-hare", minute + 1300, &rant);
            let courtesy = format!("Fair point about {thing}, neighbour.");
            self.add(place, "oracle-otter", minute + 9, &courtesy);
        }
        if (90..110).contains(&day) && day % 4 == 0 {
            let offer = format!(
                "Friends, the accounts of week {day} show that {thing} is a waste. \
                 Sell the tower to those who know its worth: https://wreckers.example/offer"
            );
            for (turn, account) in WRECKERS.into_iter().enumerate() {
                self.add(place, account, minute + 600 + 3 * turn as i64, &offer);
            }
        }
    }

    /// Has every third member forecast the fog. The earlier someone comes in the cast, the more they overstate.
    fn forecasts(&mut self) -> Vec<[String; 6]> {
        let mut rows = Vec::new();
        for day in (0..150).step_by(3) {
            let chance: f64 = self.random.random_range(0.1..0.9);
            let outcome = u8::from(self.random.random_bool(chance)).to_string();
            let claim = format!("Fog on day {day}");
            let at = (self.start + Duration::days(day)).to_string();
            let members = &self.people[..MASTERS.len() + REGULARS.len()];
            for (rank, person) in members.iter().rev().step_by(3).enumerate() {
                let overstated = 0.5 + (chance - 0.5) * (1.0 + 0.2 * rank as f64);
                let noise = self.random.random_range(-0.08..0.08);
                let stated = format!("{:.2}", f64::clamp(overstated + noise, 0.02, 0.98));
                let row = [person.as_str(), "lamp-room", &claim, &stated, &at, &outcome];
                rows.push(row.map(str::to_owned));
            }
        }
        rows
    }
}

fn write<const N: usize>(file: &Path, header: [&str; N], rows: &[[String; N]]) -> Result<()> {
    let mut writer = csv::Writer::from_path(file).map_err(Error::internal)?;
    writer.write_record(header).map_err(Error::internal)?;
    for row in rows {
        writer.write_record(row).map_err(Error::internal)?;
    }
    writer.flush().map_err(Error::internal)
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
        for day in 0..150 {
            tables.thread(day);
        }
        let activities = folder.join("forum.csv");
        write(&activities, ACTIVITY_COLUMNS, &tables.rows)?;
        let forecasts = folder.join("forecasts.csv");
        write(&forecasts, FORECAST_COLUMNS, &tables.forecasts())?;

        let sources = Sources::open(&[activities, forecasts])?;
        import::import_unguarded(&self.engine, sources, ImportOptions::default(), &|_| {})?;
        for community in ["lamp-debate", "lamp-room"] {
            self.operator(&MapCommunity { community: community.into(), domain: "lamp".into() })?;
        }
        forum::analyze_forums(&self.engine)
    }
}
