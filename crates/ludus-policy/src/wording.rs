//! Phrases shared by every message that people read.

/// "1 commit", "1,204 commits".
pub fn count(number: impl TryInto<i64>, noun: &str) -> String {
    let number = number.try_into().unwrap_or(i64::MAX);
    match (number, noun) {
        (1, _) => format!("1 {noun}"),
        (_, "person") => format!("{} people", grouped(number)),
        _ => format!("{} {noun}s", grouped(number)),
    }
}

/// A whole number with a comma between thousands.
pub fn grouped(number: i64) -> String {
    let digits = number.unsigned_abs().to_string();
    let mut text = String::from(if number < 0 { "-" } else { "" });
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// "a", "a and b", "a, b and c".
pub fn list(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [rest @ .., last] => format!("{} and {last}", rest.join(", ")),
    }
}

/// The candidate that `typed` is most likely a slip for, if any is near enough.
pub fn closest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    candidates
        .into_iter()
        .map(|candidate| (strsim::normalized_damerau_levenshtein(typed, candidate), candidate))
        .filter(|(similarity, candidate)| {
            *similarity >= 0.6 || (typed.len() > 3 && candidate.starts_with(typed))
        })
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_agree_with_their_noun() {
        assert_eq!(count(1, "commit"), "1 commit");
        assert_eq!(count(1204, "commit"), "1,204 commits");
        assert_eq!(count(0, "person"), "0 people");
        assert_eq!(grouped(-1_000_000), "-1,000,000");
    }

    #[test]
    fn only_a_near_miss_is_suggested() {
        assert_eq!(closest("dialy_cap", ["base_xp", "daily_cap"]), Some("daily_cap"));
        assert_eq!(closest("colour", ["base_xp", "daily_cap"]), None);
    }
}
