//! Listings, a page at a time.

use ludus_rules::Refusal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Result;

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Paging {
    /// At most this many
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    #[schemars(range(min = 1, max = 500))]
    pub limit: Option<u32>,
    /// The `next_cursor` of the page before
    #[arg(skip)]
    pub cursor: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "{T}Page")]
pub struct Page<T> {
    pub items: Vec<T>,
    /// Null on the last page.
    pub next_cursor: Option<String>,
}

impl Paging {
    pub const LARGEST: u32 = 500;
    const USUAL: u32 = 50;

    fn size(&self) -> u32 {
        self.limit.unwrap_or(Self::USUAL).clamp(1, Self::LARGEST)
    }

    /// One more than a page holds, to learn whether another follows.
    pub fn rows_to_fetch(&self) -> u32 {
        self.size() + 1
    }

    /// The numbers in the cursor, or `start` for the first page.
    pub fn position<const N: usize>(&self, start: [i64; N]) -> Result<[i64; N]> {
        let Some(cursor) = &self.cursor else { return Ok(start) };
        let numbers: Option<Vec<i64>> =
            cursor.split('_').map(|number| number.parse().ok()).collect();
        let numbers = numbers.and_then(|numbers| numbers.try_into().ok());
        Ok(numbers.ok_or_else(|| {
            Refusal::invalid("bad_cursor", "that is not a cursor from this listing")
        })?)
    }

    pub fn page<Row, T, const N: usize>(
        &self,
        mut rows: Vec<Row>,
        position: impl Fn(&Row) -> [i64; N],
        item: impl FnMut(Row) -> Result<T>,
    ) -> Result<Page<T>> {
        let more = rows.len() > self.size() as usize;
        rows.truncate(self.size() as usize);
        let cursor = |row| position(row).map(|number| number.to_string()).join("_");
        let next_cursor = rows.last().filter(|_| more).map(cursor);
        Ok(Page { items: rows.into_iter().map(item).collect::<Result<_>>()?, next_cursor })
    }
}
