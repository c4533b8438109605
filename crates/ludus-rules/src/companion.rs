//! A companion's look, which follows recent work, and its cosmetics. No other rule reads any of this.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::policy::Cosmetics;
use crate::work::WorkByKind;
use crate::{Amount, Duration, Refusal, Time, Work, named_enum};

/// How far back a companion looks.
pub const RECENT: Duration = Duration::days(30);
const LIVELY: Duration = Duration::days(3);
/// The recent work from which it is of each larger size.
const SIZES: [Work; 2] = [Work::whole(40), Work::whole(400)];
const LONGEST_NAME: usize = 20;

named_enum! {
    pub enum Form {
        /// No work yet.
        Egg = "egg",
        /// Mostly logic.
        Fox = "fox",
        /// Mostly tests.
        Owl = "owl",
        /// Mostly documentation.
        Moth = "moth",
        /// Mostly configuration and data.
        Beaver = "beaver",
        /// Mostly reviews and issues.
        Cat = "cat",
    }
}

named_enum! {
    /// It is never sad: a pause is nobody's fault.
    pub enum Mood {
        Lively = "lively",
        Calm = "calm",
        Asleep = "asleep",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Look {
    pub form: Form,
    pub mood: Mood,
    /// From 0 to 2.
    pub size: u8,
}

/// One contribution, as a companion sees it.
pub struct Meal {
    pub at: Time,
    pub work: WorkByKind,
    pub discussion: Work,
}

impl Look {
    /// `meals` are a person's latest contributions. After a pause it keeps their form, and sleeps.
    pub fn of(meals: &[Meal], now: Time) -> Self {
        let Some(latest) = meals.iter().map(|meal| meal.at).max() else {
            return Self { form: Form::Egg, mood: Mood::Calm, size: 0 };
        };
        let total = |part: fn(&Meal) -> Work| {
            meals.iter().filter(|meal| meal.at > latest - RECENT).map(part).sum::<Work>()
        };
        let diet = [
            (Form::Cat, total(|meal| meal.discussion)),
            (Form::Beaver, total(|meal| meal.work.configuration + meal.work.data)),
            (
                Form::Moth,
                total(|meal| meal.work.documentation + meal.work.comments + meal.work.text),
            ),
            (Form::Owl, total(|meal| meal.work.tests)),
            (Form::Fox, total(|meal| meal.work.logic)),
        ];
        let favourite =
            diet.iter().filter(|(_, work)| !work.is_zero()).max_by_key(|(_, work)| *work);
        let eaten: Work = diet.iter().map(|(_, work)| *work).sum();
        let mood = match Duration(now.0 - latest.0) {
            pause if pause <= LIVELY => Mood::Lively,
            pause if pause <= RECENT => Mood::Calm,
            _ => Mood::Asleep,
        };
        let size = SIZES.iter().filter(|least| eaten >= **least).count() as u8;
        Self { form: favourite.map_or(Form::Egg, |(form, _)| *form), mood, size }
    }

    /// "a lively young fox"
    pub fn in_words(self) -> String {
        let mood = if self.mood == Mood::Asleep { "sleeping" } else { self.mood.as_str() };
        match self.form {
            Form::Egg => "an egg".into(),
            form => format!(
                "a {mood} {} {form}",
                ["little", "young", "grown"][usize::from(self.size.min(2))]
            ),
        }
    }

    pub fn reason(self) -> &'static str {
        match self.form {
            Form::Egg => "It hatches with the first contribution.",
            Form::Fox => "The latest work is mostly logic.",
            Form::Owl => "The latest work is mostly tests.",
            Form::Moth => "The latest work is mostly documentation.",
            Form::Beaver => "The latest work is mostly configuration and data.",
            Form::Cat => "The latest work is mostly reviews and issues.",
        }
    }
}

named_enum! {
    pub enum Cosmetic {
        Scarf = "scarf",
        BowTie = "bow_tie",
        Spectacles = "spectacles",
        Laurel = "laurel",
        WizardHat = "wizard_hat",
        Crown = "crown",
    }
}

impl Cosmetic {
    pub fn price(self, policy: &Cosmetics) -> Amount {
        Amount::floor(match self {
            Self::Scarf => policy.scarf,
            Self::BowTie => policy.bow_tie,
            Self::Spectacles => policy.spectacles,
            Self::Laurel => policy.laurel,
            Self::WizardHat => policy.wizard_hat,
            Self::Crown => policy.crown,
        })
    }

    /// One thing is worn in each place.
    pub fn place(self) -> &'static str {
        match self {
            Self::Scarf | Self::BowTie => "neck",
            Self::Spectacles => "face",
            Self::Laurel | Self::WizardHat | Self::Crown => "head",
        }
    }

    pub fn in_words(self) -> String {
        self.as_str().replace('_', " ")
    }
}

/// It is public and fits a badge, so it is short and can hold no link or address.
pub fn companion_name(typed: &str) -> Result<String, Refusal> {
    let name = typed.split_whitespace().collect::<Vec<_>>().join(" ");
    let is_punctuation = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && !" -'".contains(c);
    let is_invisible =
        |c: char| c.is_control() || ('\u{2000}'..='\u{206f}').contains(&c) && c != '’';
    if !name.starts_with(char::is_alphanumeric)
        || name.chars().count() > LONGEST_NAME
        || name.chars().any(|c| is_punctuation(c) || is_invisible(c))
    {
        return Err(Refusal::invalid(
            "bad_name",
            format!("`{typed}` cannot be a companion's name"),
        )
        .hint(format!("Use up to {LONGEST_NAME} letters, digits, spaces, `-` or `'`.")));
    }
    Ok(name)
}

pub fn may_buy(
    item: Cosmetic,
    owned: &[Cosmetic],
    price: Amount,
    crystals: Amount,
) -> Result<(), Refusal> {
    if owned.contains(&item) {
        return Err(Refusal::conflict(
            "already_owned",
            format!("you have already bought the {}", item.in_words()),
        ));
    }
    if crystals < price {
        return Err(Refusal::conflict(
            "insufficient_funds",
            format!("it costs {price} crystals, and you have {crystals}"),
        ));
    }
    Ok(())
}

pub fn may_wear(item: Cosmetic, owned: &[Cosmetic]) -> Result<(), Refusal> {
    if owned.contains(&item) {
        return Ok(());
    }
    Err(Refusal::conflict("not_held", format!("you have not bought the {}", item.in_words())))
}
