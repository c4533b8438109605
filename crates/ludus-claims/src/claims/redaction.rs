//! Keeps e-mail addresses out of the texts of claims.

use ludus_kernel::Context;

/// A text as the actor may read it, which is without e-mail addresses.
pub(super) fn shown(cx: &Context, text: &str) -> String {
    cx.audience(&[]).text(text)
}
