//! Disputes that a flag opens by itself, when its score is high enough.

use ludus_kernel::{Context, Error, Result};
use ludus_rules::malice::{Flag, Response};
use ludus_rules::rewards::Reward;

use super::{filing, proceedings};

/// Opens the dispute that the policy asks for at this score, with no accuser.
pub fn open_by_itself(
    cx: &Context,
    flag: &Flag,
    reward: &Reward,
    response: Response,
) -> Result<()> {
    let statement = format!(
        "Opened by itself, at a malice score of {}. A score is evidence, and no verdict.\n\n{}",
        flag.score,
        flag.reasons_json.join("\n")
    );
    let Some(charge) = flag.kind.charge() else { return Ok(()) };
    match filing::open_dispute(cx, None, reward, charge, statement) {
        Ok(dispute) if response == Response::Slash => {
            proceedings::impose_automatically(cx, dispute)
        }
        // The rules on filing hold here too, and then the flag waits for an auditor.
        Ok(_) | Err(Error::Refused(_)) => Ok(()),
        Err(error) => Err(error),
    }
}
