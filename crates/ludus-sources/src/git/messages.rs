//! What git and the forges write into commit messages.

use gix::actor::SignatureRef;
use gix::bstr::ByteSlice;

pub(super) fn title(message: &[u8]) -> &[u8] {
    message.trim_start().lines().next().unwrap_or_default().trim_end()
}

/// `Name <address>` as a signature.
fn person(text: &[u8]) -> Option<SignatureRef<'_>> {
    let (name, rest) = text.split_once_str("<")?;
    let (email, _) = rest.split_once_str(">")?;
    let signature = SignatureRef { name: name.as_bstr(), email: email.as_bstr(), time: "0 +0000" };
    email.contains(&b'@').then_some(signature)
}

/// The people in trailers with one of these `keys`. They may be anywhere in the message, because a squash merge
/// leaves the trailers of its commits in the middle.
pub(super) fn named_in<'a>(
    message: &'a [u8],
    keys: &'a [&str],
) -> impl Iterator<Item = SignatureRef<'a>> {
    message.lines().filter_map(|line| {
        let (key, value) = line.trim_start().split_once_str(":")?;
        keys.iter()
            .any(|wanted| key.eq_ignore_ascii_case(wanted.as_bytes()))
            .then(|| person(value))?
    })
}

/// The author of each commit that `git merge --squash` lists, the newest first.
pub(super) fn squashed_authors(message: &[u8]) -> Vec<SignatureRef<'_>> {
    let Some((_, listing)) = message.split_once_str("Squashed commit of the following:") else {
        return Vec::new();
    };
    let lines: Vec<_> = listing.lines().collect();
    // A merge has a line of its own between these two, and brings no work.
    let after_hashes = lines.windows(2).filter(|pair| pair[0].starts_with(b"commit "));
    after_hashes.filter_map(|pair| person(pair[1].strip_prefix(b"Author:")?)).collect()
}

/// The folder, in a commit that `git subtree --squash` made of another project's files.
pub(super) fn squashed_subtree(message: &[u8]) -> Option<&[u8]> {
    let trailer = |key: &str| message.lines().find_map(|line| line.strip_prefix(key.as_bytes()));
    trailer("git-subtree-split:")?;
    trailer("git-subtree-dir:")
        .filter(|_| trailer("git-subtree-mainline:").is_none())
        .map(<[u8]>::trim_ascii)
}

/// Whether it is git's own title for bringing the main line into a branch.
pub(super) fn merges_the_main_line(message: &[u8]) -> bool {
    let title = title(message);
    let Some(rest) = ["Merge branch '", "Merge remote-tracking branch '"]
        .iter()
        .find_map(|start| title.strip_prefix(start.as_bytes()))
    else {
        return false;
    };
    let merged = rest.split_str("'").next().unwrap_or_default();
    let branch = merged.rsplit_str("/").next().unwrap_or_default();
    matches!(branch, b"main" | b"master" | b"trunk" | b"develop")
}

/// The number of the pull request that a squashed commit or a merge says it is.
pub(super) fn pull_number(message: &[u8]) -> Option<u64> {
    let number = |text: &[u8]| {
        let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        text[..digits].to_str().ok()?.parse().ok()
    };
    let title = title(message);
    let merged = || {
        ["Merge pull request #", "Auto merge of #", "Merge #"]
            .iter()
            .find_map(|start| title.strip_prefix(start.as_bytes()))
    };
    let squashed = || Some(title.strip_suffix(b")")?.rsplit_once_str("(#")?.1);
    let on_gitlab = || Some(message.split_once_str("See merge request ")?.1.split_once_str("!")?.1);
    merged().or_else(squashed).or_else(on_gitlab).and_then(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pull_requests_number_is_read_where_forges_write_it() {
        let messages = [
            "Mend the gate (#12)\n\nFixes #3",
            "Merge pull request #12 from example/gate",
            "Merge branch 'gate' into 'main'\n\nSee merge request example/farm!12",
        ];
        assert_eq!(messages.map(|message| pull_number(message.as_bytes())), [Some(12); 3]);
        assert_eq!(pull_number(b"Fix #3 in the gate"), None);
    }
}
