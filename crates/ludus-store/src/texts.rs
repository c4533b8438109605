//! The texts that the ledger commits to, wherever the tables keep them.

use ludus_ledger::{Place, TextKind};
use ludus_rules::Time;
use ludus_rules::ids::ContributionId;

use crate::{Result, Tx};

/// Few enough that a page of diffs stays small.
const PAGE: i64 = 64;

struct Column {
    table: &'static str,
    name: &'static str,
    id: &'static str,
    seat: &'static str,
    /// Which rows are on the ledger.
    filter: &'static str,
}

fn column(kind: TextKind) -> Column {
    let of =
        |table, name| Column { table, name, id: "id", seat: "CAST(0 AS BIGINT)", filter: "TRUE" };
    match kind {
        TextKind::Charge => of("disputes", "statement"),
        TextKind::Evidence => of("disputes", "evidence_json"),
        TextKind::Defence => of("disputes", "defence"),
        TextKind::Appeal => Column { id: "dispute_id", ..of("appeals", "statement") },
        TextKind::Rationale => Column {
            id: "panel_id",
            seat: "seat",
            filter: "EXISTS (SELECT 1 FROM dispute_panels WHERE id = panel_id AND closed_ts IS NOT NULL)",
            ..of("dispute_votes", "rationale")
        },
        TextKind::GrantReason => Column {
            filter: "dispute_id IS NULL AND kind NOT IN ('collegium', 'position', 'seed', 'restriction')",
            ..of("grants", "reason")
        },
        TextKind::FlagAppeal => of("flags", "appeal"),
        TextKind::GroupAppeal => of("flag_people", "appeal"),
        TextKind::LabelContest => of("label_contests", "statement"),
        TextKind::ActReason => of("official_acts", "reason"),
        TextKind::ActReport => of("official_acts", "report"),
        TextKind::ActAnswer => of("act_answers", "text"),
        TextKind::ActAppeal => of("act_reviews", "statement"),
        TextKind::SeatRationale => of("review_seats", "rationale"),
        TextKind::FlagNote => of("flags", "closing_note"),
        TextKind::BuildLog => of("builds", "log"),
        TextKind::Review => of("peer_reviews", "statement"),
        TextKind::Charter => of("collegia", "charter"),
        TextKind::ArenaDescription => of("arenas", "description"),
        TextKind::QuestTitle => of("quests", "title"),
        TextKind::TransferNote => of("transfers", "note"),
        TextKind::ClaimText => of("claims", "text"),
        TextKind::ClaimBody => of("claims", "body"),
        TextKind::NoteText => of("claim_notes", "text"),
        TextKind::NoteReference => of("claim_notes", "reference"),
        TextKind::EditTopic => of("edits", "topic"),
        TextKind::EditText => of("edits", "text"),
        TextKind::EditTimeline => of("edits", "timeline"),
        TextKind::EditReason => of("edits", "reason"),
    }
}

impl Tx {
    pub fn each_text(&self, kind: TextKind, mut visit: impl FnMut(Place, &str)) -> Result<()> {
        let Column { table, name, id, seat, filter } = column(kind);
        let rows = format!("FROM {table} WHERE {filter} AND {name} IS NOT NULL AND {id} > $1");
        let page_end = format!(
            "SELECT MAX({id}) FROM (SELECT {id} {rows} ORDER BY {id} LIMIT {PAGE}) AS page"
        );
        let mut after = i64::MIN;
        while let Some(last) = self.scalar::<Option<i64>>(&page_end, args![after])? {
            let page = self.rows::<(i64, u32, String)>(
                &format!("SELECT {id}, {seat}, {name} {rows} AND {id} <= $2"),
                args![after, last],
            )?;
            page.into_iter().for_each(|(id, seat, text)| visit(Place { kind, id, seat }, &text));
            after = last;
        }
        Ok(())
    }

    pub fn overwrite_text(&self, place: Place, text: &str) -> Result<()> {
        let Column { table, name, id, seat, .. } = column(place.kind);
        self.execute(
            &format!("UPDATE {table} SET {name} = $3 WHERE {id} = $1 AND {seat} = $2"),
            args![place.id, place.seat, text],
        )
    }

    /// In the notifications that quoted it when it was `written`. Remembered replies may hold it too, and are dropped.
    pub fn overwrite_quotes(&self, text: &str, written: Time, replacement: &str) -> Result<()> {
        self.execute(
            "UPDATE notifications SET body = REPLACE(body, $2, $3) WHERE sent_ts = $1",
            args![written, text, replacement],
        )?;
        self.execute("UPDATE idempotency_keys SET reply = NULL WHERE reply IS NOT NULL", args![])
    }

    /// Its diff and message, and whatever was made from them.
    pub fn erase_content(&self, contribution: ContributionId, replacement: &str) -> Result<()> {
        for table in [
            "contribution_patches",
            "contribution_files",
            "contribution_prints",
            "contribution_copies",
        ] {
            self.execute(
                &format!("DELETE FROM {table} WHERE contribution_id = $1"),
                args![contribution],
            )?;
        }
        self.execute(
            "UPDATE contributions SET title = $2, message = $2 WHERE id = $1",
            args![contribution, replacement],
        )
    }
}
