//! Addresses that stand for nobody, such as `none@none`. Unrelated people commit under the same one.

const NOBODY: &str = "none null nobody unknown devnull noreply no-reply no_reply noemail anonymous you your \
    youremail your.email your_email your-email email mail user username name me test root admin example foo x a";
const NOWHERE: &str = "none (none) null nowhere unknown invalid hidden local localhost localhost.localdomain localdomain \
    example example.com example.org example.net email email.com domain.com test test.com nowhere.com none.com \
    noreply.com github.com users.noreply.github.com bar.com b.c";

pub(super) fn is_placeholder(address: &str) -> bool {
    let among = |list: &str, text: &str| list.split(' ').any(|one| one.eq_ignore_ascii_case(text));
    match address.rsplit_once('@') {
        Some((local, domain)) => {
            (local.is_empty() || among(NOBODY, local))
                && (domain.is_empty() || among(NOWHERE, domain))
        }
        None => {
            let is_blank = !address.contains(char::is_alphanumeric);
            is_blank || address.starts_with('[') || among(NOBODY, address)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_address_that_names_neither_a_person_nor_a_place_is_one() {
        let nobodys = ["none@none", "you@example.com", "root@localhost", "unknown", "", "=", "@"];
        let somebodys = ["ada@example.org", "me@ada.example", "ada@localhost", "ada"];
        assert_eq!(nobodys.map(is_placeholder), [true; 7]);
        assert_eq!(somebodys.map(is_placeholder), [false; 4]);
    }
}
