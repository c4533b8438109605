//! What is known of an operation without running it: its name, its route and whether it writes.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Reads,
    Writes,
    /// Writes, and replies with a secret that must not be stored.
    IssuesSecret,
}

pub struct Spec {
    /// Its name in the Cedar policies and in the OpenAPI document.
    pub action: &'static str,
    /// Under `/api/v1`. A `{name}` is a field of the operation.
    pub path: &'static str,
    pub effect: Effect,
    /// What to tell someone whom no policy permits.
    pub denial: &'static str,
    /// The ledger's checkpoint is brought up to date first.
    pub published: bool,
    /// What it overwrites must leave the database's files at once.
    pub scrubbed: bool,
    /// It only looks a few rows up, and consults nobody.
    pub quick: bool,
    /// It makes deadlines pass, so the jobs that fall due are done before it replies.
    pub moves_clock: bool,
}

impl Spec {
    pub const fn query(action: &'static str, path: &'static str) -> Self {
        Self {
            action,
            path,
            effect: Effect::Reads,
            denial: "this needs a signed-in member",
            published: false,
            scrubbed: false,
            quick: false,
            moves_clock: false,
        }
    }

    pub const fn command(action: &'static str, path: &'static str) -> Self {
        Self { effect: Effect::Writes, ..Self::query(action, path) }
    }

    pub const fn denial(self, denial: &'static str) -> Self {
        Self { denial, ..self }
    }

    pub const fn for_operator(self) -> Self {
        self.denial("only the operator can do this")
    }

    pub const fn published(self) -> Self {
        Self { published: true, ..self }
    }

    pub const fn scrubbed(self) -> Self {
        Self { scrubbed: true, ..self }
    }

    pub const fn quick(self) -> Self {
        Self { quick: true, ..self }
    }

    pub const fn moves_clock(self) -> Self {
        Self { moves_clock: true, ..self }
    }

    pub const fn secret(self) -> Self {
        Self { effect: Effect::IssuesSecret, ..self }
    }
}
